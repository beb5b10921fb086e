"""Binarization with markovization (Klein and Manning 2003), and its inverse."""

from .node cimport Node, checked, new_node
from .traversal cimport top_down

from collections import Counter
from typing import Literal

from .marks import Marks, with_mark
from .traversal import discontinuous_below
from .tree import components, fan_out

Direction = Literal["head-outward", "left", "right"]


cpdef list joining_order(node, direction):
    """The places of the children as they join their phrase, from the innermost pair outwards."""
    cdef int size = len(node.children), first, place
    if direction == "head-outward":
        first = _head_place(node.children)
    else:
        first = {"left": 0, "right": size - 1}[direction]
    rightwards = [place for place in range(first, size)]
    return rightwards + [place for place in reversed(range(first))]


cdef int _head_place(children) except -1:
    cdef int place
    for place, child in enumerate(children):
        if checked(child).is_head:
            return place
    return 0


def binarize(tree, direction="head-outward", h=1, v=1):
    """Give every node at most two children, in place.

    An added node remembers the last `h` children that joined it. For `None` it stands for just
    one sequence of children, which leaves the probabilities of a treebank grammar as they were
    (Evang and Kallmeyer 2011, section 4.1).
    Every phrase remembers the `v - 1` labels above it.
    """
    if v > 1:
        mark_ancestors(tree, v - 1)
    cdef Node node
    spans = tree.spans() if h is None else None
    for node in top_down(tree.root):
        if len(node.children) > 2:
            _factor(node, joining_order(node, direction), h, spans)
    return tree


cdef int _factor(Node node, list order, h, dict spans) except -1:
    cdef list children = list(node.children), joined
    cdef Node inner = children[order[0]], left, right
    cdef int count
    for count in range(2, len(order) + 1):
        left, right = inner, children[order[count - 1]]
        if order[count - 1] < order[0]:
            left, right = right, left
        if count == len(order):
            node.children = [left, right]
            break
        remembered = order[0 if h is None else max(count - h, 0) : count]
        joined = [children[index] for index in sorted(remembered)]
        if h is None:
            siblings = _in_full(joined, spans)
        else:
            siblings = tuple([(<Node>child).label for child in joined])
        inner = new_node(node.label, [left, right], -1, with_mark(node.marks, "siblings", siblings))
        inner.is_head = left.is_head or right.is_head
    return 0


cdef tuple _in_full(list nodes, dict spans):
    """All that a rule says of these children: splits, the order of their parts, and the gaps."""
    parts = sorted(
        [(*part, place) for place, node in enumerate(nodes) for part in components(spans[node])]
    )
    names, position = [], parts[0][0]
    for start, end, place in parts:
        if start > position:
            names.append("_")
        node, position = nodes[place], end
        component = place if fan_out(spans[node]) > 1 else None
        names.append(f"{node.label}{Marks(node.marks.split, component=component)}")
    return tuple(names)


def mark_ancestors(tree, levels):
    """Have each phrase remember so many of the labels above it."""
    cdef Node node, child
    for node in top_down(tree.root):
        ancestors = (node.label, *node.marks.ancestors)[:levels]
        for child in node.children:
            if child.index < 0:
                child.marks = with_mark(child.marks, "ancestors", ancestors)


def forget_rare_contexts(trees, min_count):
    """Back off to h=0 for the added nodes whose label occurs less often, as it says too little."""
    cdef Node node
    cdef list added = [
        node for tree in trees for node in top_down(tree.root) if node.marks.siblings is not None
    ]
    cdef list kinds = [(node.label, node.marks) for node in added]
    counts = Counter(kinds)
    for node, kind in zip(added, kinds):
        if counts[kind] < min_count:
            node.marks = with_mark(node.marks, "siblings", ())


def mark_fan_out(tree):
    """Tell nodes apart by their number of parts, since an LCFRS label has just one."""
    for node, parts in discontinuous_below(tree.root):
        node.marks = with_mark(node.marks, "fan_out", parts)
    return tree


def unbinarize(tree):
    """Dissolve the nodes that binarization added, in place. The other marks stay."""
    for node in tree.root.bottom_up():
        node.children = [
            kept
            for child in node.children
            for kept in (child.children if child.marks.is_intermediate else (child,))
        ]
    return tree.sort()
