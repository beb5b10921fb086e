"""Context-free approximations of an LCFRS, which say where it is worth parsing.

Boyd's splitting of every binarized tree and a second binarization would give the same grammar,
but it can be had from the rule counts alone.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from ..trees.marks import Marks
from .lcfrs import Lcfrs
from .productions import Production, Symbol

Projection = Callable[[Symbol], Symbol]


@dataclass(frozen=True)
class Approximation:
    pcfg: Lcfrs
    parts: list[tuple[int, ...]]
    """For each symbol of the LCFRS, the symbols of the PCFG that stand for its parts."""
    continuations: dict[tuple[int, int], int]
    """The symbols of the second binarization, by their parent and the child before them."""

    def onto(self, coarser: "Approximation") -> list[tuple[int, ...]]:
        """For each symbol of this PCFG, the one of a coarser PCFG that stands for it."""
        image = {
            fine: coarse
            for mine, theirs in zip(self.parts, coarser.parts, strict=True)
            for fine, coarse in zip(mine, theirs, strict=True)
        }
        for (parent, before), symbol in self.continuations.items():
            image[symbol] = coarser.continuations[image[parent], image[before]]
        return [(image[symbol],) for symbol in range(len(self.pcfg.symbols))]


def split_pcfg(grammar: Lcfrs, project: Projection = lambda symbol: symbol) -> Approximation:
    """Rewrite the parts of each discontinuous symbol independently (van Cranenburgh 2012)."""
    numbers: dict[Symbol, int] = {}
    parts = [
        tuple(numbers.setdefault(project(part), len(numbers)) for part in _parts(symbol))
        for symbol in grammar.symbols
    ]
    symbols = list(numbers)
    continuations: dict[tuple[int, int], int] = {}

    def continuation(parent: int, before: int) -> int:
        if (parent, before) not in continuations:
            continuations[parent, before] = len(symbols)
            marks = symbols[parent].marks._replace(siblings=(f"{symbols[before]}...",))
            symbols.append(Symbol(symbols[parent].label, marks))
        return continuations[parent, before]

    counts: dict[Production, float] = defaultdict(float)
    for rule, count in zip(grammar.rules(), grammar.count.tolist(), strict=True):
        unused = [iter(parts[child]) for child in rule.children]
        for parent, sources in zip(parts[rule.parent], rule.yields, strict=True):
            children = [next(unused[source]) for source in sources]
            above = parent
            while len(children) > 2:
                first = children.pop(0)
                rest = continuation(parent, first)
                counts[Production(above, (first, rest), ((0, 1),))] += count
                above = rest
            counts[Production(above, tuple(children), (tuple(range(len(children))),))] += count
    return Approximation(Lcfrs.from_counts(symbols, counts), parts, continuations)


def _parts(symbol: Symbol) -> list[Symbol]:
    if symbol.marks.fan_out == 1 or symbol.marks.component is not None:
        return [symbol]
    return [
        Symbol(symbol.label, symbol.marks._replace(component=number))
        for number in range(symbol.marks.fan_out)
    ]


def coarsen(symbol: Symbol) -> Symbol:
    """Forget all context, and of a part all but whether it is the first, the last or neither."""
    if symbol.is_tag:
        return symbol
    marks = symbol.marks
    siblings = () if marks.is_intermediate else None
    if marks.component is None:
        return Symbol(symbol.label, Marks(siblings=siblings))
    place = 0 if marks.component == 0 else 2 if marks.component == marks.fan_out - 1 else 1
    return Symbol(symbol.label, Marks(siblings=siblings, fan_out=3, component=place))
