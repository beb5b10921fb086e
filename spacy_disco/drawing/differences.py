"""The nodes that cost a parse points in the evaluation."""

from collections import Counter

from ..evaluation.brackets import brackets, scored_positions
from ..trees import Node, Tree


def differences(gold: Tree, parsed: Tree) -> set[Node]:
    """The phrases and tags of either tree that the other lacks. Both have the same words."""
    scored = scored_positions(gold)
    return _unmatched(gold, parsed, scored) | _unmatched(parsed, gold, scored)


def _unmatched(tree: Tree, other: Tree, scored: list[int]) -> set[Node]:
    leaves, other_tags = tree.leaves, other.tags
    unmatched = {leaves[index] for index in scored if leaves[index].label != other_tags[index]}
    spans, scored_span = tree.spans(), sum(1 << index for index in scored)
    phrases = [phrase for phrase in tree.phrases() if spans[phrase] & scored_span]
    available = Counter(brackets(other, scored))
    for phrase, bracket in zip(phrases, brackets(tree, scored), strict=True):
        available[bracket] -= 1
        if available[bracket] < 0:
            unmatched.add(phrase)
    return unmatched
