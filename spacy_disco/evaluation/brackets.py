"""The brackets of a tree, as PARSEVAL extends to discontinuous phrases (Maier 2010)."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..treebanks.schemes.punctuation import is_punctuation
from ..trees import Node, Tree
from ..trees.tree import fan_out
from .labels import category, scored_label, scored_phrases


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
    return [index for index, (word, tag) in tokens if not is_punctuation(word, category(tag))]


def brackets(
    tree: Tree, scored: Sequence[int], label: Callable[[str], str] = scored_label
) -> list[Bracket]:
    """A bracket for each phrase that has a word at one of the `scored` positions."""
    return list(brackets_by_phrase(tree, scored, label).values())


def brackets_by_phrase(
    tree: Tree, scored: Sequence[int], label: Callable[[str], str] = scored_label
) -> dict[Node, Bracket]:
    spans = _scored_spans(tree, scored)
    return {n: Bracket(label(n.label), spans[n]) for n in scored_phrases(tree) if spans[n]}


def functions(tree: Tree, scored: Sequence[int]) -> dict[Bracket, str | None]:
    """The function of each bracket, and of each scored word under the empty label."""
    return {
        Bracket("" if node.is_leaf else scored_label(node.label), span): node.function
        for node, span in _scored_spans(tree, scored).items()
        if span
    }


def _scored_spans(tree: Tree, scored: Sequence[int]) -> dict[Node, int]:
    bits = {index: 1 << place for place, index in enumerate(scored)}
    spans: dict[Node, int] = {}
    for node in tree.root.bottom_up():
        spans[node] = bits.get(node.index, 0) + sum(spans[child] for child in node.children)
    return spans
