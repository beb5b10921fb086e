"""Grammatical functions as scorers see them: two for each word."""

from collections.abc import Mapping

from ..trees import Tree
from ..trees.dependencies import head_words

UNKNOWN = -1


def functions_by_word(tree: Tree, numbers: Mapping[str | None, int]) -> tuple[list[int], list[int]]:
    """For each word, its own and that of the largest phrase that it heads."""
    own, largest = [UNKNOWN] * len(tree), [UNKNOWN] * len(tree)
    for node, head in head_words(tree).items():
        if node is not tree.root and not node.marks.is_intermediate:
            (own if node.is_leaf else largest)[head] = numbers.get(node.function, UNKNOWN)
    return own, largest
