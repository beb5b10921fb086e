"""The head child of each phrase: from its function label, else by a table or by learned rules."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal, NamedTuple

from .named_heads import count_named_heads, mark_heads
from .tree import Node, Tree

CONJUNCTION = "CC"

Side = Literal["left", "right"]


class Search(NamedTuple):
    """A step in a head table: take the first child from this side that has one of the labels."""

    side: Side
    labels: tuple[str, ...]


HeadTable = dict[str, tuple[Search, ...]]
"""The searches for each phrase label, to be tried in order."""


@dataclass(frozen=True)
class HeadRules:
    """How likely each label is to head a phrase, and which end wins between equal labels."""

    functions: Sequence[str | None] = ()
    """The function labels that name a head, the strongest first. `None` names the one child that
    has no function."""
    labels: Sequence[str] = ()
    """The labels that make the best heads, for where functions and counts do not decide."""
    scores: dict[str, dict[str, float]] = field(default_factory=dict)
    """By parent, then child: how often the child was the head when it had a rival."""
    head_final: Sequence[str] = ()
    table: HeadTable = field(default_factory=dict)
    """It goes before the functions, for the phrases that it names."""
    prefers_first_conjunct: bool = True
    """Whether a head that the table finds after a conjunction yields to the conjunct before it."""

    @classmethod
    def learn(
        cls, trees: Iterable[Tree], functions: Sequence[str | None], labels: Sequence[str] = ()
    ) -> "HeadRules":
        """Count the heads that the `functions` name."""
        named = cls(tuple(functions), tuple(labels))
        seen: Counter[tuple[str, str]] = Counter()
        chosen: Counter[tuple[str, str]] = Counter()
        lean: Counter[str] = Counter()
        for (parent, children, head), count in count_named_heads(trees, named).items():
            chosen[parent, children[head]] += count
            for label in set(children):
                seen[parent, label] += count
            equals = [place for place, label in enumerate(children) if label == children[head]]
            lean[parent] += count * ((head == equals[-1]) - (head == equals[0]))
        scores: dict[str, dict[str, float]] = defaultdict(dict)
        for parent, label in sorted(chosen):
            # The added one ranks a label that won once below one that won every time of many.
            scores[parent][label] = chosen[parent, label] / (seen[parent, label] + 1)
        head_final = sorted(label for label, votes in lean.items() if votes > 0)
        return cls(named.functions, named.labels, dict(scores), head_final)

    def mark(self, tree: Tree) -> Tree:
        """Set `is_head` on one child of each phrase and of the root."""
        mark_heads(tree, self)
        return tree

    def guess(self, node: Node, tree: Tree) -> int:
        """The place of the head among the children, without a look at their functions."""
        if node is tree.root and node.label not in self.table:
            return node.children.index(_largest(node.children, tree))
        if searches := self.table.get(node.label):
            head = _look_up(searches, node, tree)
            return _first_conjunct(head, node, tree) if self.prefers_first_conjunct else head
        if scores := self.scores.get(node.label):
            found = [scores.get(child.label, 0.0) for child in node.children]
            if best := max(found):
                is_final = found.count(best) > 1 and node.label in self.head_final
                return len(found) - 1 - found[::-1].index(best) if is_final else found.index(best)
        children = node.children[::-1] if node.label in self.head_final else node.children
        child = min(children, key=lambda each: (not _has_letters(each, tree), self.rank(each)))
        return node.children.index(child)

    def rank(self, node: Node) -> int:
        """Lower for a label that makes a better head."""
        return self.labels.index(node.label) if node.label in self.labels else len(self.labels)


def _look_up(searches: tuple[Search, ...], node: Node, tree: Tree) -> int:
    """The head by the procedure of Collins (1999)."""
    labels = tuple([child.label for child in node.children])
    if (head := _first_found(searches, labels)) is None:
        order = _places(searches[0].side, labels)
        head = min(order, key=lambda place: not _has_letters(node.children[place], tree))
    return head


def _first_conjunct(head: int, node: Node, tree: Tree) -> int:
    if head > 1 and node.children[head - 1].label == CONJUNCTION:
        conjuncts = (p for p in range(head - 2, -1, -1) if _has_letters(node.children[p], tree))
        return next(conjuncts, head)
    return head


@lru_cache(maxsize=4096)
def _first_found(searches: tuple[Search, ...], labels: tuple[str, ...]) -> int | None:
    for side, wanted in searches:
        for place in _places(side, labels):
            if labels[place] in wanted:
                return place
    return None


def _places(side: Side, labels: Sequence[str]) -> range:
    return range(len(labels))[:: 1 if side == "left" else -1]


def _largest(nodes: list[Node], tree: Tree) -> Node:
    with_letters = [node for node in nodes if _has_letters(node, tree)] or nodes
    if len(with_letters) == 1:
        return with_letters[0]
    return max(with_letters, key=lambda node: sum(below.is_leaf for below in node.bottom_up()))


def _has_letters(node: Node, tree: Tree) -> bool:
    """Whatever the tag set, a mark is the last resort as a head."""
    return not node.is_leaf or any(map(str.isalnum, tree.words[node.index]))


def head_child(node: Node) -> Node:
    """The child that is marked as the head, else the first."""
    return next((child for child in node.children if child.is_head), node.children[0])
