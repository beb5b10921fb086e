"""A tree after its words were split."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from .tree import Node, Tree


def split_leaves(tree: Tree, pieces: Sequence[Sequence[str]]) -> Tree:
    """Give each word a leaf for each of its `pieces`, under the same parent, in place.

    The last piece is the old leaf. The others get its tag.
    """
    ends = list(accumulate(map(len, pieces)))
    for each in (tree, *tree.alternatives):
        for node in each.root.bottom_up():
            node.children = [new for child in node.children for new in _leaves(child, pieces, ends)]
        each.words = [piece for word in pieces for piece in word]
        each.signatures = [(ends[position] - 1, name) for position, name in each.signatures]
    return tree


def _leaves(node: Node, pieces: Sequence[Sequence[str]], ends: Sequence[int]) -> list[Node]:
    if not node.is_leaf:
        return [node]
    size, node.index = len(pieces[node.index]), ends[node.index] - 1
    first = node.index + 1 - size
    extra = replace(node, is_head=False, function=None, lemma=None, secondary=(), fragment=None)
    return [*(replace(extra, index=index) for index in range(first, node.index)), node]
