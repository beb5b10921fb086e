"""Context-free approximations of an LCFRS, which say where it is worth parsing.

Boyd's splitting of every binarized tree and a second binarization would give the same grammar,
but it can be had from the rule counts alone.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..trees.marks import Marks
from .lcfrs import NONE, Lcfrs
from .productions import Floats, Ints, Symbol, Yield

Projection = Callable[[Symbol], Symbol]

_PLAIN: list[Yield] = [((0,),), ((0, 1),)]
"""The yield functions of a unary and a binary context-free rule."""


@dataclass(frozen=True)
class Approximation:
    pcfg: Lcfrs
    parts: list[tuple[int, ...]]
    """For each symbol of the LCFRS, the symbols of the PCFG that stand for its parts."""
    continuations: list[int]
    """The symbols of the second binarization, in the order in which the rules need them."""

    def onto(self, coarser: "Approximation") -> list[tuple[int, ...]]:
        """For each symbol of this PCFG, the one of a coarser PCFG that stands for it."""
        image = dict(zip(self.continuations, coarser.continuations, strict=True))
        for mine, theirs in zip(self.parts, coarser.parts, strict=True):
            image.update(zip(mine, theirs, strict=True))
        return [(image[symbol],) for symbol in range(len(self.pcfg.symbols))]


def split_pcfg(grammar: Lcfrs, project: Projection = lambda symbol: symbol) -> Approximation:
    """Rewrite the parts of each discontinuous symbol independently (van Cranenburgh 2012)."""
    numbers: dict[Symbol, int] = {}
    parts = [
        tuple(numbers.setdefault(project(part), len(numbers)) for part in _parts(symbol))
        for symbol in grammar.symbols
    ]
    symbols = list(numbers)
    continuations: list[int] = []

    def continuation(parent: int, before: int) -> int:
        marks = symbols[parent].marks
        siblings = (*(marks.siblings or ()), "..." * (1 + marks.is_intermediate), str(before))
        symbol = Symbol(symbols[parent].label, marks._replace(siblings=siblings))
        continuations.append(numbers.setdefault(symbol, len(numbers)))
        return continuations[-1]

    # Most rules are context-free as they are.
    is_plain = np.array([yields in _PLAIN for yields in grammar.yields])[grammar.pattern]
    rows: list[tuple[int, ...]] = []
    counts: list[float] = []
    others = zip(grammar.rules(~is_plain), grammar.count[~is_plain].tolist(), strict=True)
    for rule, count in others:
        unused = [iter(parts[child]) for child in rule.children]
        for parent, sources in zip(parts[rule.parent], rule.yields, strict=True):
            children = [next(unused[source]) for source in sources]
            above = parent
            while len(children) > 2:
                first = children.pop(0)
                rest = continuation(parent, first)
                rows.append((above, first, rest))
                above = rest
            rows.append((above, *children, NONE)[:3])
        counts += [count] * (len(rows) - len(counts))
    plain = _renamed(grammar, [each[0] for each in parts])[is_plain]
    all_rows = np.vstack((plain, np.array(rows, np.int32).reshape(-1, 3)))
    pcfg = _pcfg(list(numbers), all_rows, np.append(grammar.count[is_plain], counts))
    return Approximation(pcfg, parts, continuations)


def _renamed(grammar: Lcfrs, image: Sequence[int]) -> Ints:
    """The parent and the children of each rule, as a row."""
    symbols = np.column_stack((grammar.parent, grammar.left, grammar.right))
    return np.array([*image, NONE], np.int32)[symbols]


def _pcfg(symbols: list[Symbol], rows: Ints, counts: Floats) -> Lcfrs:
    """The grammar of these rules, in which equal ones are summed."""
    order = np.lexsort(rows.T)
    starts = np.flatnonzero(np.r_[True, np.diff(rows[order], axis=0).any(axis=1)])
    parent, left, right = rows[order[starts]].T.copy()
    count = np.add.reduceat(counts[order], starts)
    return Lcfrs(symbols, _PLAIN, parent, left, right, (right != NONE).astype(np.int32), count)


def _parts(symbol: Symbol) -> list[Symbol]:
    if symbol.marks.fan_out == 1 or symbol.marks.component is not None:
        return [symbol]
    return [
        Symbol(symbol.label, symbol.marks._replace(component=number))
        for number in range(symbol.marks.fan_out)
    ]


def _without_context(symbol: Symbol) -> Symbol:
    """Forget all context, and of a part all but whether it is the first, the last or neither."""
    if symbol.is_tag:
        return symbol
    marks = symbol.marks
    siblings = () if marks.is_intermediate else None
    if marks.component is None:
        return Symbol(symbol.label, Marks(siblings=siblings))
    place = 0 if marks.component == 0 else 2 if marks.component == marks.fan_out - 1 else 1
    return Symbol(symbol.label, Marks(siblings=siblings, fan_out=3, component=place))


def coarse_pcfg(grammar: Lcfrs, n_labels: int) -> Approximation:
    """A split PCFG without context, in which all but the commonest labels are merged by shape."""
    split = split_pcfg(grammar, _without_context)
    pcfg = split.pcfg
    commonest = np.argsort(-np.bincount(pcfg.parent, pcfg.count), kind="stable")[:n_labels]
    kept = {*range(pcfg.n_tags), pcfg.goal, *commonest.tolist()}
    numbers: dict[Symbol, int] = {}
    image = [
        numbers.setdefault(symbol if number in kept else _shape(symbol), len(numbers))
        for number, symbol in enumerate(pcfg.symbols)
    ]
    return Approximation(
        _pcfg(list(numbers), _renamed(pcfg, image), pcfg.count),
        [tuple(image[part] for part in parts) for parts in split.parts],
        [image[symbol] for symbol in split.continuations],
    )


def _shape(symbol: Symbol) -> Symbol:
    siblings = symbol.marks.siblings
    return Symbol("", symbol.marks._replace(siblings=siblings and ("...",)))


def without_rare_joins(pcfg: Lcfrs, min_share: float) -> NDArray[np.bool_]:
    """Choose the rules that are worth their place in the dense chart.

    That chart pays for each pair of phrases, and for each parent that joins a phrase to a tag.
    Most of those are rare, and a parse through one would seldom pass the threshold.
    """
    left, right = (np.where(side < pcfg.n_tags, 0, side) for side in (pcfg.left, pcfg.right))
    size = np.int64(len(pcfg.symbols))
    joins = (left * size + right) * size + np.where((left > 0) & (right > 0), 0, pcfg.parent)
    _, join = np.unique(joins, return_inverse=True)
    count = np.bincount(join, pcfg.count * (pcfg.right != NONE))[join]
    return (count >= min_share * pcfg.count.sum()) | (pcfg.right == NONE) | (left + right == 0)
