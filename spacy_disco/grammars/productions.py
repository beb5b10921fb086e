"""A treebank as arrays of production numbers (Maier and Søgaard 2008)."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..trees import ROOT, Tree
from ..trees.marks import NO_MARKS, Marks
from ..trees.tree import components
from .numbering import number_nodes

Ints = NDArray[np.int32]
Floats = NDArray[np.float64]

Yield = tuple[tuple[int, ...], ...]
"""For each part of a parent, the children whose next parts make it up.

`((0, 1), (0,))` is `A(x1 y1, x2) -> B(x1, x2) C(y1)`.
"""


class Symbol(NamedTuple):
    """A nonterminal: a treebank's label, and what the transforms added."""

    label: str
    marks: Marks = NO_MARKS
    is_tag: bool = False

    @property
    def is_piece(self) -> bool:
        """Whether the symbol may stand directly under the root of a partial parse."""
        return self.label != ROOT and not self.marks.is_intermediate and self.marks.fan_out == 1

    def __str__(self) -> str:
        return f"{self.label}{self.marks}"


class Production(NamedTuple):
    """A rule over numbered symbols. A lexical one has a word in place of children."""

    parent: int
    children: tuple[int, ...]
    yields: Yield
    word: str | None = None


@dataclass(frozen=True)
class Corpus:
    """Every node of a treebank. Siblings are neighbours, and a tree starts with its root.

    Tags are numbered before phrase symbols, and rules before lexical productions.
    """

    symbols: list[Symbol]
    productions: list[Production]
    production: Ints
    """For each node, its production."""
    first_child: Ints
    roots: Ints
    unseen: Floats | float = 0.0
    """For each production that no node has, the count that it should have all the same."""

    @classmethod
    def read_off(cls, trees: Iterable[Tree]) -> "Corpus":
        symbols, productions, *nodes = number_nodes(trees)
        return cls._renumbered([Symbol(*key) for key in symbols], productions, *nodes)

    @classmethod
    def _renumbered(
        cls,
        symbols: Sequence[Symbol],
        productions: Sequence[tuple[int, tuple[int, ...], Yield, str | None]],
        production: Ints,
        first_child: Ints,
        roots: Ints,
    ) -> "Corpus":
        by_kind = sorted(range(len(symbols)), key=lambda old: not symbols[old].is_tag)
        new = np.argsort(by_kind).tolist()
        order = sorted(range(len(productions)), key=lambda old: productions[old][-1] is not None)
        renumbered = [
            Production(new[parent], tuple(map(new.__getitem__, children)), yields, word)
            for parent, children, yields, word in map(productions.__getitem__, order)
        ]
        production = np.argsort(order).astype(np.int32)[production]
        return cls([symbols[old] for old in by_kind], renumbered, production, first_child, roots)

    @property
    def counts(self) -> NDArray[np.int64]:
        """How often each production occurs."""
        return np.bincount(self.production, minlength=len(self.productions))

    def counted(self) -> tuple[list[Symbol], dict[Production, float]]:
        """The treebank grammar."""
        return self.symbols, dict(
            zip(self.productions, (self.counts + self.unseen).tolist(), strict=True)
        )

    @cached_property
    def arities(self) -> Ints:
        return np.array([len(production.children) for production in self.productions], np.int32)


def count_words(trees: Iterable[Tree], symbols: Sequence[Symbol]) -> dict[Production, float]:
    """The lexical productions alone."""
    numbers = {symbol[:2]: number for number, symbol in enumerate(symbols) if symbol.is_tag}
    counts = Counter(
        (numbers[leaf.label, leaf.marks], word)
        for tree in trees
        for leaf, word in zip(tree.leaves, tree.words, strict=True)
    )
    return {Production(tag, (), (), word): count for (tag, word), count in counts.items()}


def yield_of(spans: Sequence[int]) -> Yield:
    """How children with these bit sets of positions make up their parent."""
    parts = sorted((*part, child) for child, span in enumerate(spans) for part in components(span))
    yields: list[list[int]] = []
    position = -1
    for start, end, number in parts:
        if start != position:
            yields.append([])
        yields[-1].append(number)
        position = end
    return tuple(map(tuple, yields))
