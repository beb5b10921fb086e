"""Two ways to a tree without crossing branches: Boyd's splitting (2007), and raising."""

from collections import Counter

from .heads import head_child
from .tree import Node, Tree, components, fan_out


def split_discontinuities(tree: Tree) -> Tree:
    """Replace each discontinuous phrase with one node for each of its parts, in place."""
    spans = tree.spans()
    _mark_twins(spans)
    parts: dict[Node, list[tuple[int, Node]]] = {}  # with their first positions
    for node, span in spans.items():
        below = sorted(
            (part for child in node.children for part in parts.pop(child)), key=lambda p: p[0]
        )
        ranges = components(span)
        marks = node.marks
        parts[node] = []
        for number, (start, end) in enumerate(ranges):
            # The first part is the node itself, so that secondary edges still reach it.
            part = Node(node.label, function=node.function) if number else node
            part.children = [child for first, child in below if start <= first < end]
            if len(ranges) > 1:
                part.marks = marks._replace(fan_out=len(ranges), component=number)
            parts[node].append((start, part))
    return tree


def _mark_twins(spans: dict[Node, int]) -> None:
    for node in spans:
        earlier: Counter[tuple[str, int]] = Counter()
        for child in node.children:
            if (parts := fan_out(spans[child])) > 1:
                child.marks = child.marks._replace(twin=earlier[child.label, parts])
                earlier[child.label, parts] += 1


def merge_components(tree: Tree) -> Tree:
    """Join sibling parts of one label again, in place: the inverse of splitting.

    A part joins the nearest phrase to its left that waits for it. A part with no partner,
    which a split grammar can generate, becomes a phrase of its own.
    """
    for node in tree.root.walk():
        waiting: dict[tuple[tuple[str, int, int], int], list[Node]] = {}
        children = []
        for child in node.children:
            number = child.marks.component
            if number is None:
                children.append(child)
                continue
            kind = (child.label, child.marks.fan_out, child.marks.twin)
            if partners := waiting.get((kind, number)):
                phrase = partners.pop()
                phrase.children += child.children
            else:
                phrase = child
                phrase.marks = child.marks._replace(fan_out=1, component=None, twin=0)
                children.append(phrase)
            waiting.setdefault((kind, number + 1), []).append(phrase)
        node.children = children
    return tree


def raise_discontinuities(tree: Tree) -> Tree:
    """Keep the part of each phrase that holds its head, and attach the rest higher, in place.

    This is the usual conversion of Negra to a context-free treebank. It cannot be undone.
    """
    spans = tree.spans()
    raised: dict[Node, list[Node]] = {}
    for node in list(spans):
        if node.is_leaf:
            continue
        head = spans[head_child(node)]
        children = [n for child in node.children for n in (child, *raised.pop(child, ()))]
        ranges = ((1 << end) - (1 << start) for start, end in components(spans[node]))
        spans[node] = kept = next(part for part in ranges if part & head)
        node.children = [child for child in children if spans[child] & kept]
        raised[node] = [child for child in children if not spans[child] & kept]
    return tree.sort()
