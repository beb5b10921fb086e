"""Binarization with markovization (Klein and Manning 2003), and its inverse."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Literal

from .heads import head_child
from .marks import NO_MARKS, Marks
from .tree import Node, Tree, components, fan_out

Direction = Literal["head-outward", "left", "right"]


def _head_outward(node: Node) -> Sequence[int]:
    head = node.children.index(head_child(node))
    return [*range(head, len(node.children)), *range(head - 1, -1, -1)]


_ORDERS: dict[Direction, Callable[[Node], Sequence[int]]] = {
    "head-outward": _head_outward,
    "left": lambda node: range(len(node.children)),
    "right": lambda node: range(len(node.children) - 1, -1, -1),
}


def joining_order(node: Node, direction: Direction) -> Sequence[int]:
    """The places of the children as they join their phrase, from the innermost pair outwards."""
    return _ORDERS[direction](node)


def binarize(
    tree: Tree, direction: Direction = "head-outward", h: int | None = 1, v: int = 1
) -> Tree:
    """Give every node at most two children, in place.

    An added node remembers the last `h` children that joined it. For `None` it stands for just
    one sequence of children, which leaves the probabilities of a treebank grammar as they were
    (Evang and Kallmeyer 2011, section 4.1).
    Every phrase remembers the `v - 1` labels above it.
    """
    if v > 1:
        mark_ancestors(tree, v - 1)
    spans = tree.spans() if h is None else {}
    for node in tree.root.bottom_up():
        children = node.children
        if len(children) <= 2:
            continue
        order = joining_order(node, direction)
        inner, first = children[order[0]], order[0]
        for count, place in enumerate(order[1:], 2):
            pair = [inner, children[place]] if first < place else [children[place], inner]
            first = min(first, place)
            if count == len(order):
                node.children = pair
            else:
                remembered = order[0 if h is None else max(count - h, 0) : count]
                joined = [children[index] for index in sorted(remembered)]
                siblings = _in_full(joined, spans) if h is None else tuple(n.label for n in joined)
                inner = Node(node.label, pair, marks=_with_siblings(node.marks, siblings))
                inner.is_head = pair[0].is_head or pair[1].is_head
    return tree


def _in_full(nodes: Sequence[Node], spans: dict[Node, int]) -> tuple[str, ...]:
    """All that a rule says of these children: splits, the order of their parts, and the gaps."""
    parts = sorted(
        (*part, place) for place, node in enumerate(nodes) for part in components(spans[node])
    )
    names, position = [], parts[0][0]
    for start, end, place in parts:
        if start > position:
            names.append("_")
        node, position = nodes[place], end
        component = place if fan_out(spans[node]) > 1 else None
        names.append(f"{node.label}{Marks(node.marks.split, component=component)}")
    return tuple(names)


@lru_cache(maxsize=1 << 14)
def _with_siblings(marks: Marks, siblings: tuple[str, ...]) -> Marks:
    return marks._replace(siblings=siblings)


def mark_ancestors(tree: Tree, levels: int) -> None:
    """Have each phrase remember so many of the labels above it."""
    for node in tree.root.walk():
        ancestors = (node.label, *node.marks.ancestors)[:levels]
        for child in node.children:
            if not child.is_leaf:
                child.marks = child.marks._replace(ancestors=ancestors)


def forget_rare_contexts(trees: Sequence[Tree], min_count: int) -> None:
    """Back off to h=0 for the added nodes whose label occurs less often, as it says too little."""
    added = [
        node for tree in trees for node in tree.root.bottom_up() if node.marks.siblings is not None
    ]
    counts = Counter((node.label, node.marks) for node in added)
    for node in added:
        if counts[node.label, node.marks] < min_count:
            node.marks = node.marks._replace(siblings=())


def mark_fan_out(tree: Tree) -> Tree:
    """Tell nodes apart by their number of parts, since an LCFRS label has just one."""
    for node, span in tree.spans().items():
        if (parts := fan_out(span)) > 1:
            node.marks = node.marks._replace(fan_out=parts)
    return tree


def unbinarize(tree: Tree) -> Tree:
    """Dissolve the nodes that binarization added, in place. The other marks stay."""
    for node in tree.root.bottom_up():
        node.children = [
            kept
            for child in node.children
            for kept in (child.children if child.marks.is_intermediate else (child,))
        ]
    return tree.sort()


def remove_marks(tree: Tree) -> Tree:
    """Undo state splits, vertical markovization, fan-out marks and chain marks."""
    for node in tree.root.bottom_up():
        node.marks = NO_MARKS
    return tree
