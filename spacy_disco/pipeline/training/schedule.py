"""The span scorer's batches and learning rates. `spacy train` gets the same through its config."""

import math
import random
from collections.abc import Iterable, Iterator, Sequence

from pydantic import Field
from spacy.training import Example
from spacy.util import minibatch
from thinc.api import Adam

from ..._util.progress import Progress
from ..._util.settings import Settings
from ..component import DiscoParser
from .resuming import Checkpoint

_WARM_UP_STEPS = 100
_STEADY_SHARE = 1 / 3
"""The share of the steps after which the learning rate starts its fall to zero."""
_MIN_STEPS_AN_EPOCH = 50
_MIN_EPOCHS = 4


class Schedule(Settings):
    epochs: int = Field(30, ge=1)
    batch_size: int = Field(48, ge=1)
    learn_rate: float = Field(0.003, gt=0)
    dropout: float = Field(0.25, ge=0, le=0.9)
    weight_decay: float = Field(0.0, ge=0, le=1)

    def within(self, max_words: int | None, n_words: int) -> "Schedule":
        """With fewer epochs, if a large treebank would take too long."""
        most = self.epochs if max_words is None else max(round(max_words / n_words), _MIN_EPOCHS)
        return self.model_copy(update={"epochs": min(self.epochs, most)})

    def _size(self, n_sentences: int) -> int:
        """A small treebank takes smaller batches, or it would get too few updates."""
        return min(self.batch_size, max(n_sentences // _MIN_STEPS_AN_EPOCH, 4))

    def batches(self, epoch: Iterable[Example]) -> list[list[Example]]:
        examples = list(epoch)
        return list(minibatch(examples, self._size(len(examples))))

    def learn_rates(self, n_sentences: int) -> Iterator[float]:
        """One for each batch of each epoch."""
        total = math.ceil(n_sentences / self._size(n_sentences)) * self.epochs
        for step in range(total):
            warm = (step + 1) / min(_WARM_UP_STEPS, total / 10)
            fall = (1 - step / total) / (1 - _STEADY_SHARE)
            yield self.learn_rate * min(warm, 1, fall)


def run_epochs(
    parser: DiscoParser,
    examples: Sequence[Example],
    schedule: Schedule,
    seed: int,
    progress: Progress,
    checkpoint: Checkpoint | None = None,
) -> Iterator[float]:
    """Train, and yield the mean loss after each epoch that the `checkpoint` has not had."""
    assert parser.model is not None
    rates = list(schedule.learn_rates(len(examples)))
    optimizer = Adam(rates, L2=schedule.weight_decay, beta2=0.99, use_averages=False)
    shuffled, generator = list(examples), random.Random(seed)
    if checkpoint:
        checkpoint.restore(parser.model, optimizer)
    for epoch in range(1, schedule.epochs + 1):
        generator.shuffle(shuffled)
        losses: dict[str, float] = {}
        batches = schedule.batches(shuffled)
        if checkpoint and epoch <= checkpoint.epoch:
            for _ in batches:
                optimizer.step_schedules()
            continue
        for number, batch in enumerate(batches, 1):
            parser.update(batch, drop=schedule.dropout, sgd=optimizer, losses=losses)
            optimizer.step_schedules()
            progress(f"Epoch {epoch} of {schedule.epochs}", number, len(batches))
        yield losses[parser.name] / len(batches)
        # Only now has the caller scored and saved this epoch.
        if checkpoint and epoch < schedule.epochs:
            checkpoint.save(epoch, parser.model, optimizer)
