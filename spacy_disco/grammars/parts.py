"""The contiguous parts of nodes, which are what a span scorer can see of a discontinuous tree."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple, TypeVar

from ..trees import Tree
from ..trees.marks import Marks
from ..trees.traversal import ranges_below
from .lcfrs import Lcfrs
from .productions import Symbol

T = TypeVar("T")

WHOLE, FIRST, MIDDLE, LAST = range(4)


class Part(NamedTuple):
    label: str
    is_intermediate: bool
    place: int
    repeat: int = 0
    """How many equal parts lie above this one over the same words."""


@lru_cache(maxsize=1 << 14)
def parts_of(label: str, marks: Marks) -> Sequence[Part]:
    places = [WHOLE] if marks.fan_out == 1 else [FIRST, *[MIDDLE] * (marks.fan_out - 2), LAST]
    if marks.component is not None:
        places = [places[marks.component]]
    return tuple(Part(label, marks.is_intermediate, place) for place in places)


def chains_of(tree: Tree) -> dict[tuple[int, int], list[Part]]:
    """The parts over each span of a transformed tree, from the top down."""
    chains: dict[tuple[int, int], list[Part]] = defaultdict(list)
    for node, ranges in ranges_below(tree.root):
        for where, part in zip(ranges, parts_of(node.label, node.marks), strict=True):
            chain = chains[where]
            repeat = sum(above[:3] == part[:3] for above in chain) if chain else 0
            if not (repeat and part.is_intermediate):
                chain.append(part._replace(repeat=repeat) if repeat else part)
    return chains


def ordered_parts(symbols: Iterable[Symbol], chains: Iterable[Sequence[Part]]) -> list[Part]:
    """The parts of the symbols and the chains. Those that tend to lie higher come first."""
    above: Counter[tuple[Part, Part]] = Counter()
    parts = {part for s in symbols if not s.is_tag for part in parts_of(s.label, s.marks)}
    for chain in chains:
        if len(chain) > 1:
            above.update(combinations(chain, 2))
        parts.update(chain)
    return top_down(sorted(parts), above)


def top_down(items: Iterable[T], above: Counter[tuple[T, T]]) -> list[T]:
    """Take next the item that the others have least often been seen `above`."""
    weight: Counter[T] = Counter()
    for (_, lower), count in above.items():
        weight[lower] += count
    ordered, rest = [], list(items)
    while rest:
        ordered.append(top := min(rest, key=weight.__getitem__))
        rest.remove(top)
        weight.subtract({lower: above[top, lower] for lower in rest})
    return ordered


def tag_columns(rules: Lcfrs) -> tuple[dict[tuple[str, Marks], int], list[int]]:
    """The tags that a treebank shows, numbered; and for each of the grammar's, that number."""
    numbers: dict[tuple[str, Marks], int] = {}
    tags = [(tag.label, tag.marks._replace(latent=0)) for tag in rules.symbols[: rules.n_tags]]
    return numbers, [numbers.setdefault(tag, len(numbers)) for tag in tags]
