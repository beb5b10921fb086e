"""Recursive partitionings: the order in which a parser is to put the words together (section 6)."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ...trees import Node, Tree
from ...trees.binarization import Direction, joining_order
from ...trees.tree import fan_out

__all__ = ["Partitioning", "left_branching", "limit_fan_out", "read_off", "right_branching"]


class Partitioning(NamedTuple):
    span: int
    """A bit set of positions: a single one, or the disjoint union of two or more children."""
    children: tuple[Partitioning, ...] = ()

    @classmethod
    def join(cls, children: Iterable[Partitioning]) -> Partitioning:
        """A node over the children, or the child itself if there is just one."""
        children = tuple(children)
        return cls(sum(child.span for child in children), children) if children[1:] else children[0]

    def bottom_up(self) -> list[Partitioning]:
        """This node and all below it, each after its children."""
        nodes = [self]
        for node in nodes:
            nodes += node.children
        return nodes[::-1]


def read_off(tree: Tree, direction: Direction = "right") -> Partitioning:
    """The words under each node of a tree.

    `limit_fan_out` splits off the first child that it can, so the children come in the order in
    which binarizing in this direction would split them off. The paper's is `right`.
    """
    found: dict[Node, Partitioning] = {}
    for node in tree.root.bottom_up():
        if node.is_leaf:
            found[node] = Partitioning(1 << node.index)
        else:
            order = reversed(joining_order(node, direction))
            found[node] = Partitioning.join(found[node.children[place]] for place in order)
    return found[tree.root]


def left_branching(length: int) -> Partitioning:
    """Each prefix is a shorter one and a word."""
    return _word_by_word(range(length))


def right_branching(length: int) -> Partitioning:
    """Each suffix is a word and a shorter one."""
    return _word_by_word(reversed(range(length)))


def _word_by_word(positions: Iterable[int]) -> Partitioning:
    node, *words = (Partitioning(1 << position) for position in positions)
    for word in words:
        node = Partitioning.join(sorted((node, word), key=lambda child: child.span))
    return node


def limit_fan_out(partitioning: Partitioning, k: int) -> Partitioning:
    """A similar partitioning that is binary, and in which no node has more than `k` parts."""
    if fan_out(partitioning.span) > k:
        raise ValueError(f"the root itself has more than {k} parts")
    halves: dict[int, tuple[Partitioning, Partitioning]] = {}
    nodes = [partitioning]
    for node in nodes:
        if node.children:
            halves[node.span] = _split(node, k)
            nodes += halves[node.span]
    limited: dict[int, Partitioning] = {}
    for span, _ in reversed(nodes):
        children = tuple(limited[half.span] for half in halves.get(span, ()))
        limited[span] = Partitioning(span, children)
    return limited[partitioning.span]


def _split(node: Partitioning, k: int) -> tuple[Partitioning, Partitioning]:
    """The first descendant, breadth-first, that has at most `k` parts and leaves at most `k`."""
    queue = list(node.children)
    for descendant in queue:
        if fan_out(descendant.span) <= k and fan_out(node.span ^ descendant.span) <= k:
            return descendant, _without(node, descendant.span)
        queue += descendant.children
    raise AssertionError("the first word of a node can always be split off")


def _without(node: Partitioning, span: int) -> Partitioning:
    """A copy that lacks the descendant with this span."""
    path = []
    while node.span != span:
        place = next(place for place, child in enumerate(node.children) if child.span & span)
        path.append((node.children, place))
        node = node.children[place]
    rest: tuple[Partitioning, ...] = ()
    for children, place in reversed(path):
        rest = (Partitioning.join(children[:place] + rest + children[place + 1 :]),)
    return rest[0]
