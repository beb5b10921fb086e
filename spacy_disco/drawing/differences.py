"""The nodes that cost a parse points in the evaluation."""

from collections import Counter

from ..evaluation.brackets import brackets, brackets_by_phrase, scored_positions
from ..evaluation.labels import category
from ..trees import Node, Tree


def differences(gold: Tree, parsed: Tree) -> set[Node]:
    """The phrases and tags of either tree that the other lacks. Both have the same words."""
    scored = scored_positions(gold)
    return _unmatched(gold, parsed, scored) | _unmatched(parsed, gold, scored)


def _unmatched(tree: Tree, other: Tree, scored: list[int]) -> set[Node]:
    leaves, other_tags = tree.leaves, list(map(category, other.tags))
    unmatched = {leaves[i] for i in scored if category(leaves[i].label) != other_tags[i]}
    available = Counter(brackets(other, scored))
    for phrase, bracket in brackets_by_phrase(tree, scored).items():
        available[bracket] -= 1
        if available[bracket] < 0:
            unmatched.add(phrase)
    return unmatched
