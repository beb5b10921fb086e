"""What scorers say of a sentence: probabilities for labels over sets of words.

`PhraseScores` lists them. `SpanScores` is the case in which they are factored: it scores contiguous
parts, and a phrase with gaps has the probability of its least likely part.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Phrase = tuple[str | None, tuple[int, ...]]
"""A label, or `None` for any, and the positions of the words."""
Probabilities = NDArray[np.float32]
Hints = NDArray[np.float32]
"""Added to the scores of the grammar's functions. A word's row has those for its leaf, and then
those for the largest phrase that it heads."""


class Mixing(NamedTuple):
    """How much a scorer counts beside the grammar."""

    power: float
    """Each node's weight is multiplied by the scorer's odds to this power."""
    share: float
    """The scorer's share in the confidence of a phrase."""
    least_doubt: float = 1e-4
    """However sure the scorer is, it is taken to be wrong this often."""
    on_unlisted: float = 1
    """The part of the power and the share that is left for a set of words which complete
    `PhraseScores` do not list. The same factor softens their doubt of any set with gaps."""
    on_gaps: float = 1
    """The part of the share that is left for a phrase with gaps."""


class PhraseScores(NamedTuple):
    """A row for each phrase. Punctuation marks among its words are ignored."""

    labels: tuple[str | None, ...]
    """The scorer's labels. `None` stands for any, and only in a constraint."""
    label: NDArray[np.int32]
    """By its place in `labels`."""
    words: NDArray[np.uint64]
    """A bit set, in `length // 64 + 1` columns."""
    probability: Probabilities
    is_complete: bool = False
    """Whether every other phrase with one of the `labels` is unlikely. If not, the scorer has no
    opinion on those."""
    functions: Hints | None = None

    @classmethod
    def of(cls, chances: Mapping[Phrase, float], length: int) -> "PhraseScores":
        """From the probability of each label over some positions, in a sentence of this length."""
        labels = tuple(dict.fromkeys(label for label, _ in chances))
        bits = np.zeros((len(chances), 64 * (length // 64 + 1)), bool)
        for row, (_, positions) in zip(bits, chances, strict=True):
            row[:length][list(positions)] = True
        return cls(
            labels,
            np.array([labels.index(label) for label, _ in chances], np.int32),
            np.packbits(bits, axis=1, bitorder="little").view("<u8"),
            np.array(list(chances.values()), np.float32),
        )

    def rows(self) -> Iterator[tuple[str | None, int, float]]:
        """Each label, with its words as a bit set and its probability."""
        for label, words, chance in zip(self.label, self.words, self.probability, strict=True):
            yield self.labels[label], int.from_bytes(words.tobytes(), "little"), float(chance)


class SpanScores(NamedTuple):
    tags: Probabilities | None
    """For each word and each of the grammar's tags, if the scorer is a tagger too."""
    spans: NDArray[np.int32]
    """The first and last word of each span that may have a node, by their last word."""
    parts: Probabilities
    """For each of those spans and each `Part`."""
    functions: Hints | None
    mixing: Mixing | None = None
    """For this sentence, in place of what the parser's settings say."""
    phrases: PhraseScores | None = None
    """What the same scorer says of whole phrases."""


Scores = PhraseScores | SpanScores


class Guidance(NamedTuple):
    """All that the scorers say of one piece of a sentence."""

    spans: SpanScores | None = None
    phrases: Sequence[tuple[PhraseScores, Mixing]] = ()
    functions: Hints | None = None


class Constraint(NamedTuple):
    """A phrase that a tree must have, or must not."""

    label: str | None
    """`None` stands for any."""
    words: int
    """A bit set."""
    is_required: bool = True
