"""The empty elements of the Penn Treebank."""

from __future__ import annotations

import re

from ..trees import Tree
from .formats.building import tidy

EMPTY_TAG = "-NONE-"

_INDEX = re.compile(r"(?:^|[-=])[0-9]+(?=$|[-=])")


def remove_traces(tree: Tree) -> Tree:
    """Drop empty elements, the phrases that held nothing else, and indices, in place.

    A tree that has only empty elements keeps them, as a tree cannot be without words.
    """
    overt = [leaf for leaf in tree.leaves if leaf.label != EMPTY_TAG] or tree.leaves
    tree.words = [tree.words[leaf.index] for leaf in overt]
    positions = {leaf: index for index, leaf in enumerate(overt)}
    for node in tree.root.bottom_up():
        node.index = positions.get(node, -1)
        if node.function:
            node.function = _INDEX.sub("", node.function).lstrip("-") or None
    return tidy(tree)
