"""Words and their tags, with the unknown-word model of van Cranenburgh and Bod (2013, 5.2).

A rare open-class word is generated in two steps. The grammar generates its signature, so that
fragments can hold on to "a capitalized word in -ng". The signature then generates the word, so
that what the treebank knows of that word, or of its ending, still counts.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ...trees import Tree
from ..productions import Floats, Ints, Production, Symbol
from .signatures import SIGNATURES, Signature, signature
from .smoothing import Smoother

_LONGEST_ENDING = 5
_tag_of = attrgetter("label", "marks")


class RareWord(NamedTuple):
    word: str
    signature: str
    tag: Symbol


def replace_rare_words(
    trees: Sequence[Tree],
    rare_threshold: int,
    open_class_threshold: int,
    signature: Signature = signature,
) -> tuple[Counter[RareWord], set[Symbol]]:
    """Put signatures in place of rare open-class words. Returns those, and the open classes."""
    words = [word for tree in trees for word in tree.words]
    leaves = [leaf for tree in trees for leaf in tree.leaves]
    tagged = set(zip(words, map(_tag_of, leaves), strict=True))
    types = Counter(tag for _, tag in tagged)
    # A small treebank has few types of any tag, and must still have open classes.
    threshold = min(open_class_threshold, max(types.values()) // 10)
    open_tags = {tag for tag, number in types.items() if number > threshold}
    frequency = Counter(words)
    rare = {word for word, tag in tagged if frequency[word] <= rare_threshold and tag in open_tags}
    symbols = {tag: Symbol(*tag, True) for tag in types}
    replaced, first = [], 0
    for tree in trees:
        for index, word in enumerate(tree.words):
            if word in rare:
                tree.words[index] = stand_in = signature(word, index == 0)
                replaced.append(RareWord(word, stand_in, symbols[_tag_of(leaves[first + index])]))
        first += len(tree.words)
    return Counter(replaced), {symbols[tag] for tag in open_tags}


class Entries(NamedTuple):
    """Counts of words with tags, as parallel columns."""

    word: list[str]
    tag: Ints
    counts: Floats

    @classmethod
    def of(cls, rows: Sequence[tuple[str, int, float]]) -> "Entries":
        words, tags, counts = zip(*rows, strict=True) if rows else ((), (), ())
        return cls(list(words), np.array(tags, np.int32), np.array(counts, np.float64))


class _Rows:
    """The rows of each word. A list for each would take a tenth of a second to build."""

    def __init__(self, words: list[str]) -> None:
        self._numbers = dict(zip(words, range(len(words)), strict=True))
        numbers = np.fromiter(map(self._numbers.__getitem__, words), np.intp, len(words))
        self._order = np.argsort(numbers, kind="stable").tolist()
        self._firsts = np.cumsum(np.bincount(numbers + 1)).tolist()

    def __contains__(self, word: str) -> bool:
        return word in self._numbers

    def __getitem__(self, word: str) -> list[int]:
        number = self._numbers.get(word)
        return (
            [] if number is None else self._order[self._firsts[number] : self._firsts[number + 1]]
        )


class Emission(NamedTuple):
    """What a word can be: one value for each tag."""

    probability: Floats
    """P(word | tag)."""
    share: Floats
    """P(word | signature, tag), or 1 where the grammar generates the word itself."""
    entry: Ints
    """The lexical production, or -1 where the treebank has none."""


@dataclass(frozen=True)
class Lexicon:
    known: Entries
    """The lexical productions, in which signatures stand for the rare words."""
    rare: Entries
    rare_signatures: list[str]
    is_open: Ints
    """For each tag, whether it is an open class."""
    epsilon: float
    """The count that an open-class word has with an open tag that it was not seen with."""
    signatures: str
    """The name of the kind of signature."""
    factors: Floats
    """For each entry, what an estimator makes of its relative frequency."""

    @classmethod
    def from_counts(
        cls,
        symbols: Sequence[Symbol],
        counts: Mapping[Production, float],
        rare: Counter[RareWord],
        open_tags: set[Symbol],
        epsilon: float,
        signatures: str,
    ) -> "Lexicon":
        """The rare words and the open classes are those from before any latent split."""
        unsplit = [s._replace(marks=s.marks._replace(latent=0)) for s in symbols if s.is_tag]
        known = [(p.word, p.parent, count) for p, count in counts.items() if p.word is not None]
        subcategories = defaultdict(list)
        for word, tag, count in known:
            subcategories[word, unsplit[tag]].append((tag, count))
        replaced, stand_ins = [], []
        for (word, stand_in, symbol), count in rare.items():
            found = subcategories[stand_in, symbol]
            total = sum(share for _, share in found)
            replaced += [(word, tag, count * share / total) for tag, share in found]
            stand_ins += [stand_in] * len(found)
        is_open = np.array([tag in open_tags for tag in unsplit], np.int32)
        entries = Entries.of(known), Entries.of(replaced)
        return cls(*entries, stand_ins, is_open, epsilon, signatures, np.ones(len(known)))

    def reweighted(self, weights: Floats) -> "Lexicon":
        """With other weights for the entries. Smoothing stays in proportion."""
        totals = np.bincount(self.known.tag, self.known.counts)[self.known.tag]
        return replace(self, factors=np.maximum(weights * totals / self.known.counts, 1e-100))

    def __contains__(self, word: str) -> bool:
        return word in self._known_rows or word in self._rare_rows

    def count(self, word: str, is_first: bool = False) -> float:
        """How often the treebank has the word."""
        if rows := self._known_rows[word] or (is_first and self._known_rows[word.lower()]):
            return sum(map(self.known.counts.item, rows))
        return sum(map(self.rare.counts.item, self._rare_rows[word]))

    def emission(self, word: str, is_first: bool = False) -> Emission:
        if rows := self._known_rows[word] or (is_first and self._known_rows[word.lower()]):
            return Emission(*self._smoother.smooth(rows))
        stand_in, lower = SIGNATURES[self.signatures](word, is_first), word.lower()
        rows = self._known_rows[stand_in]
        own = self._rare_rows[word] or self._rare_rows[lower]
        return Emission(*self._smoother.smooth(rows, self._endings(lower, stand_in), own))

    def _endings(self, word: str, stand_in: str) -> list[tuple[int, int]]:
        """The ranges of rare words of this signature that share three letters, four or five."""
        endings, _ = self._by_ending
        ranges, first, last = [], 0, len(endings)
        for length in range(3, min(_LONGEST_ENDING, len(word) - 1) + 1):
            prefix = stand_in + word[: -length - 1 : -1]
            first = bisect_left(endings, prefix, first, last)
            last = bisect_left(endings, prefix + "\U0010ffff", first, last)
            if first == last:
                break
            ranges.append((first, last))
        return ranges

    def __getstate__(self) -> dict[str, object]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @cached_property
    def tag_totals(self) -> Floats:
        """The count of each tag, with the mass that smoothing hands out."""
        n_tags = len(self.is_open)
        open_entries = self.is_open[self.known.tag].astype(bool)
        open_words = len({self.known.word[row] for row in np.flatnonzero(open_entries)})
        unseen = (open_words - np.bincount(self.known.tag, minlength=n_tags)) * self.is_open
        return self.epsilon * unseen + np.bincount(
            self.known.tag, self.known.counts, n_tags
        ).astype(float)

    @cached_property
    def _smoother(self) -> Smoother:
        return Smoother(self, self._by_ending[1])

    @cached_property
    def _known_rows(self) -> _Rows:
        return _Rows(self.known.word)

    @cached_property
    def _rare_rows(self) -> _Rows:
        return _Rows(self.rare.word)

    @cached_property
    def _by_ending(self) -> tuple[list[str], Ints]:
        """Each rare word backwards behind its signature, sorted, and its row."""
        pairs = zip(self.rare_signatures, self.rare.word, strict=True)
        keys = [stand_in + word.lower()[::-1] for stand_in, word in pairs]
        order = sorted(range(len(keys)), key=keys.__getitem__)
        return [keys[row] for row in order], np.array(order, np.int32)
