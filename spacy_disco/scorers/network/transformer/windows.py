"""From sentences of any length to batches that a transformer can take."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

_COST_OF_A_CALL = 24
"""In subwords. More padding than this is slower than another batch."""
_MAX_BATCH = 4096


class Window(NamedTuple):
    """The subwords that the transformer reads together, and those whose vectors are kept."""

    read: range
    kept: range


def windows(sentence: range, limit: int) -> Iterator[Window]:
    """One, if the sentence fits. Else each kept subword sees a quarter window on both sides."""
    start, margin = sentence.start, limit // 4
    while start < sentence.stop:
        first = max(min(start - margin, sentence.stop - limit), sentence.start)
        end = min(first + limit, sentence.stop)
        stop = end if end == sentence.stop else end - margin
        yield Window(range(first, end), range(start, stop))
        start = stop


def batches(some: Sequence[Window]) -> Iterator[list[Window]]:
    """Of windows of about one length, the longest first."""
    batch: list[Window] = []
    padding = 0
    for window in sorted(some, key=lambda window: -len(window.read)):
        longest = len((batch[0] if batch else window).read)
        padding += longest - len(window.read)
        if batch and (padding > _COST_OF_A_CALL or longest * (len(batch) + 1) > _MAX_BATCH):
            yield batch
            batch, padding = [], 0
        batch.append(window)
    if batch:
        yield batch
