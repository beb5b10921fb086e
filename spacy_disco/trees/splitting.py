"""Two ways to a tree without crossing branches: Boyd's splitting (2007), and raising."""

from .heads import head_child
from .tree import Node, Tree, components


def split_discontinuities(tree: Tree) -> Tree:
    """Replace each discontinuous phrase with one node for each of its parts, in place."""
    spans = tree.spans()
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


def merge_components(tree: Tree) -> Tree:
    """Join sibling parts of one label again, in place: the inverse of splitting.

    A part joins the nearest phrase to its left that waits for it. Two phrases of one label and
    fan-out that cross each other under one parent can be told apart only by the identity of
    their nodes, which a grammar does not see; the parts of those are paired as if they nested.
    A part with no partner, which a split grammar can generate, becomes a phrase of its own.
    """
    for node in tree.root.walk():
        waiting: dict[tuple[str, int, int], list[Node]] = {}
        children = []
        for child in node.children:
            number, total = child.marks.component, child.marks.fan_out
            if number is None:
                children.append(child)
                continue
            if partners := waiting.get((child.label, total, number)):
                phrase = partners.pop()
                phrase.children += child.children
            else:
                phrase = child
                phrase.marks = child.marks._replace(fan_out=1, component=None)
                children.append(phrase)
            waiting.setdefault((child.label, total, number + 1), []).append(phrase)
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
