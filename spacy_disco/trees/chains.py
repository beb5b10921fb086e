"""Unary chains without cycles.

A treebank with both `S -> VP` and `VP -> S`, or with `NP -> NP`, gives a grammar in which a
sentence has infinitely many trees. Marking the nodes down such a chain keeps the forest finite
and still derives every tree of the treebank.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

from ..errors import TreebankError
from .traversal import phrases_below
from .tree import Node, Tree

T = TypeVar("T", bound=Hashable)

MAX_CHAIN = 5000
"""Each node of a chain names all those above it, which takes quadratic time and memory."""


def descendants(arcs: Iterable[tuple[T, T]]) -> dict[T, set[T]]:
    """For each parent of a graph, all that it reaches over one arc or more."""
    children: dict[T, set[T]] = defaultdict(set)
    for parent, child in arcs:
        children[parent].add(child)
    reached = {}
    for start, first in children.items():
        seen, stack = set(first), list(first)
        while stack:
            new = children.get(stack.pop(), set()) - seen
            seen |= new
            stack += new
        reached[start] = seen
    return reached


def mark_unary_cycles(trees: Sequence[Tree]) -> None:
    """Mark the child of each unary rule that lies on a cycle with the labels above it.

    Cycles are those of the labels that the user sees, whatever their state splits and ancestors.
    The parser relies on that to tell apart two nodes with one label over the same words.
    """
    links = [
        (node, node.children[0])
        for tree in trees
        for node in phrases_below(tree.root)
        if len(node.children) == 1 and not node.children[0].is_leaf
    ]
    arcs = [(_kind(node), _kind(child)) for node, child in links]
    reached = descendants(arcs)
    for (node, child), (above, below) in zip(links, arcs, strict=True):
        if above in reached.get(below, ()):
            child.marks = child.marks._replace(chain=(*node.marks.chain, node.label))
            if len(child.marks.chain) > MAX_CHAIN:
                raise TreebankError(
                    f"A tree has over {MAX_CHAIN} phrases such as {node.label} around the same "
                    "words, which is too many to learn from. Leave that tree out."
                )


def _kind(node: Node) -> tuple[str, int, int | None]:
    return node.label, node.marks.fan_out, node.marks.component
