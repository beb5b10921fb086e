"""The order in which a network meets gold trees and a teacher's."""

from collections.abc import Iterator, Sequence

from spacy.tokens import Doc
from spacy.training import Example

from ..._util.progress import Progress
from ..component import DiscoParser
from .schedule import Schedule, run_epochs

_GOLD_REPEATS = 2
_LAST_EPOCHS = 3
_LAST_RATE_SHARE = 1 / 3


def run_lessons(
    parser: DiscoParser,
    gold_docs: Sequence[Doc],
    taught_docs: Sequence[Doc],
    schedule: Schedule,
    max_words: int | None,
    seed: int,
    progress: Progress,
) -> Iterator[str]:
    """Train on both kinds of trees and then on gold alone. Yield a word on each epoch."""
    gold = [Example(doc, doc) for doc in gold_docs]
    taught = [Example(doc, doc) for doc in taught_docs]
    both = gold * _GOLD_REPEATS + taught
    schedule = schedule.within(max_words, sum(map(len, both)))
    for epoch, loss in enumerate(run_epochs(parser, both, schedule, seed, progress), 1):
        yield f"Epoch {epoch}, loss {loss:.3f}. "
    changes = {"epochs": _LAST_EPOCHS, "learn_rate": schedule.learn_rate * _LAST_RATE_SHARE}
    last = schedule.model_copy(update=changes)
    for epoch, loss in enumerate(run_epochs(parser, gold, last, seed, progress), 1):
        yield f"Epoch {epoch} on gold alone, loss {loss:.3f}. "
