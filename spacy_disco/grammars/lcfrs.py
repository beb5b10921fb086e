"""A binarized probabilistic LCFRS without its lexicon. With fan-out 1 it is a PCFG."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..trees import ROOT
from ..trees.chains import descendants
from .productions import Floats, Ints, Production, Symbol, Yield

NONE = -1


@dataclass(frozen=True)
class Lcfrs:
    """Rules as parallel arrays. Tags are the first symbols, and the parent of no rule."""

    symbols: Sequence[Symbol]
    yields: Sequence[Yield]
    parent: Ints
    left: Ints
    """The child with the first word."""
    right: Ints
    """`NONE` in a unary rule."""
    pattern: Ints
    """The rule's place in `yields`."""
    count: Floats

    @classmethod
    def from_counts(cls, symbols: Sequence[Symbol], counts: Mapping[Production, float]) -> "Lcfrs":
        return cls.of(symbols, list(counts), list(counts.values()))

    @classmethod
    def of(
        cls, symbols: Sequence[Symbol], rules: Sequence[Production], counts: Sequence[float]
    ) -> "Lcfrs":
        """A rule may come more than once."""
        patterns: dict[Yield, int] = {}
        rows = [
            (
                rule.parent,
                *(*rule.children, NONE)[:2],
                patterns.setdefault(rule.yields, len(patterns)),
            )
            for rule in rules
        ]
        parent, left, right, pattern = np.array(rows, np.int32).reshape(-1, 4).T.copy()
        count = np.array(counts, np.float64)
        return cls(symbols, list(patterns), parent, left, right, pattern, count)

    def __len__(self) -> int:
        return len(self.parent)

    def rules(self, chosen: NDArray[np.bool_] | slice = slice(None)) -> list[Production]:
        columns = (each[chosen] for each in (self.parent, self.left, self.right, self.pattern))
        return [
            Production(parent, (left,) if right == NONE else (left, right), self.yields[pattern])
            for parent, left, right, pattern in zip(*(c.tolist() for c in columns), strict=True)
        ]

    @cached_property
    def n_tags(self) -> int:
        return sum(symbol.is_tag for symbol in self.symbols)

    @cached_property
    def tags(self) -> list[str]:
        """The label of each tag symbol."""
        return [symbol.label for symbol in self.symbols[: self.n_tags]]

    @cached_property
    def goal(self) -> int:
        return self.symbols.index(Symbol(ROOT))

    @cached_property
    def probability(self) -> Floats:
        """Relative frequencies."""
        return self.count / np.bincount(self.parent, self.count)[self.parent]

    @cached_property
    def unary_rank(self) -> Ints:
        """A number for each symbol that grows up every unary rule, except around a cycle."""
        unary = self.right == NONE
        arcs = zip(self.parent[unary].tolist(), self.left[unary].tolist(), strict=True)
        rank = (np.arange(len(self.symbols)) >= self.n_tags).astype(np.int32)
        for symbol, reached in descendants(arcs).items():
            rank[symbol] = len(reached | {symbol})
        return rank
