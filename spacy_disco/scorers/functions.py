"""Grammatical functions as scorers see them: two for each word."""

from collections.abc import Mapping, Sequence

from ..grammars.functions.coverage import has_functions, omits_functions
from ..grammars.grammar import Grammar
from ..trees import Tree
from ..trees.dependencies import head_words

UNKNOWN = -1


def must_skip_bare(grammar: Grammar, trees: Sequence[Tree]) -> bool:
    """Whether the trees without functions would teach a scorer to leave out the grammar's."""
    return any(grammar.functions.labels) and omits_functions(trees)


def functions_by_word(
    tree: Tree, numbers: Mapping[str | None, int], skips_bare: bool
) -> tuple[list[int], list[int]]:
    """For each word, its own and that of the largest phrase that it heads.

    With `skips_bare`, those of a tree that has none at all are unknown.
    """
    own, largest = [UNKNOWN] * len(tree), [UNKNOWN] * len(tree)
    if skips_bare and not has_functions(tree):
        return own, largest
    for node, head in head_words(tree).items():
        if node is not tree.root and not node.marks.is_intermediate:
            (own if node.is_leaf else largest)[head] = numbers.get(node.function, UNKNOWN)
    return own, largest
