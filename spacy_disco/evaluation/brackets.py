"""The brackets of a tree, as PARSEVAL extends to discontinuous phrases (Maier 2010)."""

from collections.abc import Sequence
from typing import NamedTuple

from ..treebanks.schemes import is_punctuation
from ..trees import Node, Tree
from ..trees.tree import fan_out


class Bracket(NamedTuple):
    label: str
    span: int
    """A bit set over the scored words only, so that punctuation makes no gap."""

    @property
    def is_discontinuous(self) -> bool:
        return fan_out(self.span) > 1


def scored_positions(gold: Tree) -> list[int]:
    """The words that count. The gold tags decide, so that both trees lose the same words."""
    tokens = enumerate(zip(gold.words, gold.tags, strict=True))
    return [index for index, (word, tag) in tokens if not is_punctuation(word, tag)]


def brackets(tree: Tree, scored: Sequence[int]) -> list[Bracket]:
    """A bracket for each phrase that has a word at one of the `scored` positions."""
    spans = _scored_spans(tree, scored)
    return [Bracket(node.label, spans[node]) for node in tree.phrases() if spans[node]]


def functions(tree: Tree, scored: Sequence[int]) -> dict[Bracket, str | None]:
    """The function of each bracket, and of each scored word under the empty label."""
    return {
        Bracket("" if node.is_leaf else node.label, span): node.function
        for node, span in _scored_spans(tree, scored).items()
        if span
    }


def _scored_spans(tree: Tree, scored: Sequence[int]) -> dict[Node, int]:
    bits = {index: 1 << place for place, index in enumerate(scored)}
    spans: dict[Node, int] = {}
    for node in tree.root.bottom_up():
        spans[node] = bits.get(node.index, 0) + sum(spans[child] for child in node.children)
    return spans
