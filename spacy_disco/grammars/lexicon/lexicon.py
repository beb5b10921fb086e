"""Words and their tags, with the unknown-word model of van Cranenburgh and Bod (2013, 5.2).

A rare open-class word is generated in two steps. The grammar generates its signature, so that
fragments can hold on to "a capitalized word in -ng". The signature then generates the word, so
that what the treebank knows of that word, or of its ending, still counts.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ...trees import Tree
from ..productions import Floats, Ints, Production, Symbol
from .signatures import Signature, signature
from .smoothing import Smoother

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
        return word in self.smoother

    def emission(self, word: str, is_first: bool = False) -> Emission:
        return Emission(*self.smoother.emission(word, is_first))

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
    def smoother(self) -> Smoother:
        return Smoother(self)
