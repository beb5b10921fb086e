"""From spans that a user requires to `Constraints` in the numbers of a grammar."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ...grammars.approximation import Approximation
from ...grammars.productions import Symbol
from ...treebanks.schemes.punctuation import is_punctuation
from ...trees import ROOT
from .constraints import ANY, UNNAMED, Constraints


class RequiredSpan(NamedTuple):
    """Words that must be a constituent, with this label if it is one of the grammar's."""

    start: int
    end: int
    label: str = ""

    def shifted(self, by: int) -> "RequiredSpan":
        return RequiredSpan(self.start + by, self.end + by, self.label)

    def is_within(self, length: int) -> bool:
        return self.start >= 0 and self.end <= length


class ConstraintMaker:
    def __init__(self, symbols: Sequence[Symbol], coarse: Approximation | None) -> None:
        labels = sorted({symbol.label for symbol in symbols if _is_named(symbol)})
        self._numbers = {label: number for number, label in enumerate(labels)}
        self._favoured: dict[str, set[int]] = defaultdict(set)
        self._damped: list[int] = []
        if coarse is not None:
            for symbol, parts in zip(symbols, coarse.parts, strict=True):
                if _is_named(symbol) and len(parts) == 1:
                    self._favoured[symbol.label].update(parts)
            marks = enumerate(symbol.marks for symbol in coarse.pcfg.symbols)
            self._damped = [n for n, m in marks if m.is_intermediate and m.component is None]

    def names(self, symbols: Sequence[Symbol]) -> list[int]:
        """For the symbols of a stage."""
        return [self._numbers[s.label] if _is_named(s) else UNNAMED for s in symbols]

    def __call__(self, words: Sequence[str], spans: Sequence[RequiredSpan]) -> Constraints:
        rows = [
            (start, end, self._numbers[label], sorted(self._favoured.get(label, ())), [])
            if label in self._numbers
            else (start, end, ANY, [], self._damped)
            for start, end, label in spans
        ]
        return Constraints(rows, [not is_punctuation(word, "") for word in words])


def _is_named(symbol: Symbol) -> bool:
    """Whether a node with this symbol is in the finished tree, over the same words."""
    marks = symbol.marks
    return symbol.label != ROOT and not marks.is_intermediate and marks.component is None
