"""The span scorer's training loop for `spacy-disco train`. `spacy train` has its own."""

import math
import random
from collections.abc import Iterator, Sequence

from pydantic import Field
from spacy.training import Example
from spacy.util import minibatch
from thinc.api import Adam

from ..._util.progress import Progress
from ..._util.settings import Settings
from ..component import DiscoParser

_WARM_UP_STEPS = 100
_STEADY_SHARE = 1 / 3
"""The share of the steps after which the learning rate starts its fall to zero."""
_MIN_STEPS_AN_EPOCH = 50


class Schedule(Settings):
    epochs: int = Field(30, ge=1)
    batch_size: int = Field(48, ge=1)
    learn_rate: float = Field(0.003, gt=0)
    dropout: float = Field(0.25, ge=0, le=0.9)


def run_epochs(
    parser: DiscoParser,
    examples: Sequence[Example],
    schedule: Schedule,
    seed: int,
    progress: Progress,
) -> Iterator[float]:
    """Train, and yield the mean loss after each epoch."""
    # A small treebank takes smaller batches, or it would get too few updates.
    size = min(schedule.batch_size, max(len(examples) // _MIN_STEPS_AN_EPOCH, 4))
    steps = math.ceil(len(examples) / size)
    total = steps * schedule.epochs
    optimizer = Adam(schedule.learn_rate, beta2=0.99, use_averages=False)
    shuffled, generator = list(examples), random.Random(seed)
    for epoch in range(schedule.epochs):
        generator.shuffle(shuffled)
        losses: dict[str, float] = {}
        for number, batch in enumerate(minibatch(shuffled, size), 1):
            step = epoch * steps + number
            warm = step / min(_WARM_UP_STEPS, total / 10)
            fall = (1 - (step - 1) / total) / (1 - _STEADY_SHARE)
            optimizer.learn_rate = schedule.learn_rate * min(warm, 1, fall)
            parser.update(batch, drop=schedule.dropout, sgd=optimizer, losses=losses)
            progress(f"Epoch {epoch + 1} of {schedule.epochs}", number, steps)
        yield losses[parser.name] / steps
