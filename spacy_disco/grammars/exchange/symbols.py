"""From the names in a grammar file to the engine's symbols."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...errors import ModelError
from ...trees import ROOT
from ...trees.marks import Marks
from ...trees.notation import unescape
from ..productions import Symbol, Yield
from .labels import read_label
from .records import Entry
from .yields import Gaps, concatenation, left_factored

_WRAPPERS = (ROOT, "TOP", "VROOT")
"""The names of a root that is no phrase."""


class Binary(NamedTuple):
    """A rule as the engine takes it: up to two children, the one with the first word first."""

    parent: Symbol
    children: tuple[Symbol, ...]
    yields: Yield


class SymbolTable:
    """Gives each name a symbol of its own, and collects the rules that the file only implies."""

    def __init__(
        self,
        phrases: Iterable[tuple[str, float]],
        entries: Iterable[Entry],
        start: str | None,
        plain_labels: bool,
    ) -> None:
        """`phrases` has the parent and weight of each rule."""
        self.phrase_weights = _totals(phrases)
        self.tag_weights = _totals((entry.tag, entry.weight) for entry in entries)
        self.implied: dict[Binary, float] = {}
        self.start = self._find_start(start)
        self._plain_labels = plain_labels
        self._symbols: dict[tuple, Symbol] = {}
        self._taken = {Symbol(ROOT)}

    def _find_start(self, start: str | None) -> str:
        wanted = (*_WRAPPERS, "S") if start is None else (start,)
        for name in wanted:
            if name in self.phrase_weights:
                return name
        raise ModelError(
            f"No rule has the parent {' or '.join(wanted)}. Name the start symbol with --start."
        )

    def add_goal(self, is_recursive: bool) -> None:
        """Make the start symbol the root if it can be, and else put it under one."""
        if self.start in _WRAPPERS and not is_recursive and self.start not in self.tag_weights:
            self._symbols[self.start, 1, False, frozenset()] = Symbol(ROOT)
        else:
            self.implied[Binary(Symbol(ROOT), (self.child(self.start, 1),), concatenation(1))] = 1

    def tag(self, name: str) -> Symbol:
        return self._symbol(name, 1, True, frozenset())

    def phrase(self, name: str, fan_out: int, closed: Gaps = frozenset()) -> Symbol:
        """A phrase has another symbol for each set of gaps that its context closes."""
        return self._symbol(name, fan_out, False, closed)

    def child(self, name: str, fan_out: int, closed: Gaps = frozenset()) -> Symbol:
        """A name that is both a tag and a phrase becomes a hidden choice between the two."""
        if name not in self.tag_weights or fan_out > 1:
            return self.phrase(name, fan_out, closed)
        if name not in self.phrase_weights:
            return self.tag(name)
        tag, phrase = self.tag(name), self.phrase(name, 1)
        either = Symbol(phrase.label, Marks(siblings=("either", name)))
        self.implied[Binary(either, (tag,), concatenation(1))] = self.tag_weights[name]
        self.implied[Binary(either, (phrase,), concatenation(1))] = self.phrase_weights[name]
        return either

    def binarized(self, parent: Symbol, children: Sequence[Symbol], yields: Yield) -> list[Binary]:
        """From the bottom up. An added node stands for one rule, so no probability changes."""
        *steps, last = left_factored(yields)
        rules, left = [], children[0]
        for right, step in zip(children[1:], steps, strict=False):
            key = (parent.label, left, right, step)
            if key not in self._symbols:
                marks = Marks(siblings=("prefix", str(len(self._symbols))), fan_out=len(step))
                self._symbols[key] = Symbol(parent.label, marks)
            rules.append(Binary(self._symbols[key], (left, right), step))
            left = self._symbols[key]
        self.implied |= dict.fromkeys(rules, 1)
        return [*rules, Binary(parent, (left, *children[1:][-1:]), last)]

    def _symbol(self, name: str, fan_out: int, is_tag: bool, closed: Gaps) -> Symbol:
        key = (name, fan_out, is_tag, closed)
        if key not in self._symbols:
            label, marks = unescape(name), Marks(fan_out=fan_out)
            if not self._plain_labels:
                label, marks, _ = read_label(name, fan_out, is_tag)
            if closed:
                marks = marks._replace(fan_out=fan_out - len(closed))
            if not is_tag and (label == ROOT or (label == self.start and label in _WRAPPERS)):
                label, marks = ROOT, marks._replace(siblings=marks.siblings or ())
            if Symbol(label, marks, is_tag) in self._taken:
                marks = marks._replace(split=f"{marks.split} {len(self._taken)}")
            self._symbols[key] = Symbol(label, marks, is_tag)
            self._taken.add(self._symbols[key])
        return self._symbols[key]


def _totals(weighted: Iterable[tuple[str, float]]) -> dict[str, float]:
    totals: dict[str, float] = defaultdict(float)
    for name, weight in weighted:
        totals[name] += weight
    return dict(totals)
