"""The tree that a scorer of parts would choose by itself."""

from collections.abc import Sequence

import numpy as np

from ...grammars.parts import FIRST, LAST, WHOLE, Part
from ...trees import ROOT, Node, Tree
from ..input.scores import SpanScores


def own_tree(
    scores: SpanScores, inventory: Sequence[Part], words: Sequence[str], tags: Sequence[str]
) -> Tree:
    """The likely parts that do not cross and have the most probability, merged into phrases."""
    is_phrase = np.array([not part.is_intermediate and part.label != ROOT for part in inventory])
    likely = (scores.parts > 0.4) & is_phrase
    gains = ((scores.parts - 0.4) * likely).sum(axis=1)
    rows = {(int(f), int(last) + 1): row for row, (f, last, *_) in enumerate(scores.spans)}
    tree = Tree(Node(ROOT), list(words))
    places: dict[Node, int] = {}
    stack = [(tree.root, len(words))]
    chosen = _best_nesting({span: gains[row] for span, row in rows.items() if gains[row] > 0})
    leaves = [(index, index + 1, True) for index in range(len(words))]
    for start, end, is_leaf in sorted(
        [(*span, False) for span in chosen] + leaves, key=lambda n: (n[0], -n[1], n[2])
    ):
        while stack[-1][1] < end:
            stack.pop()
        if is_leaf:
            stack[-1][0].children.append(Node(tags[start], index=start))
            continue
        row = rows[start, end]
        for number in np.flatnonzero(likely[row]).tolist():
            node = Node(inventory[number].label, confidence=float(scores.parts[row, number]))
            places[node] = inventory[number].place
            stack[-1][0].children.append(node)
            stack.append((node, end))
    _merge(tree, places)
    return tree.sort()


def _best_nesting(gains: dict[tuple[int, int], float]) -> list[tuple[int, int]]:
    """CKY over just these spans: each takes the best sequence of those inside it."""
    best: dict[tuple[int, int], tuple[float, list[tuple[int, int]]]] = {}
    whole = (0, max((end for _, end in gains), default=0) + 1)
    for start, end in [*sorted(gains, key=lambda span: span[1] - span[0]), whole]:
        inner = sorted((s for s in best if start <= s[0] and s[1] <= end), key=lambda s: s[1])
        up_to: list[tuple[float, list[tuple[int, int]]]] = [(0.0, [])]
        for first, last in inner:
            up_to += [up_to[-1]] * (last - start + 1 - len(up_to))
            (before, earlier), (gain, spans) = up_to[first - start], best[first, last]
            if before + gain > up_to[-1][0]:
                up_to[-1] = (before + gain, earlier + spans)
        best[start, end] = (
            up_to[-1][0] + gains.get((start, end), 0),
            [(start, end), *up_to[-1][1]],
        )
    return best[whole][1][1:]


def _merge(tree: Tree, places: dict[Node, int]) -> None:
    """Join each later part to the nearest open sibling with its label."""
    for node in tree.root.walk():
        waiting: dict[str, list[Node]] = {}
        children = []
        for child in node.children:
            place, partners = places.get(child, WHOLE), waiting.setdefault(child.label, [])
            if place in (WHOLE, FIRST) or not partners:
                children.append(child)
                partners += [child] * (place not in (WHOLE, LAST))
            else:
                (partners.pop() if place == LAST else partners[-1]).children += child.children
        node.children = children
