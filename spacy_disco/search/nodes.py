"""What a pattern can ask about a node: its attributes, and how it stands to another."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from ..evaluation.labels import category
from ..treebanks.schemes.heads import with_heads
from ..treebanks.schemes.punctuation import is_punctuation
from ..trees import Node, Tree
from ..trees.dependencies import head_words
from ..trees.tree import components, fan_out


class SearchedTree:
    """A tree with the facts that a search needs, each worked out only if it is asked for."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.places = [LocatedNode(node, self) for node in tree.root.walk()] if tree.words else []

    @cached_property
    def spans(self) -> dict[Node, int]:
        return self.tree.spans()

    @cached_property
    def parents(self) -> dict[Node, Node]:
        return {child: node for node in self.spans for child in node.children}

    @cached_property
    def heights(self) -> dict[Node, int]:
        """A number that is greater for a node than for all below it."""
        return {node: height for height, node in enumerate(self.spans)}

    @cached_property
    def heads(self) -> dict[Node, int]:
        marked = head_words(with_heads(self.tree))
        return dict(zip(self.tree.root.bottom_up(), marked.values(), strict=True))

    @cached_property
    def punctuation(self) -> int:
        tokens = enumerate(zip(self.tree.words, self.tree.tags, strict=True))
        return sum(1 << index for index, (word, tag) in tokens if is_punctuation(word, tag))


@dataclass(slots=True, eq=False)
class LocatedNode:
    """A node in its sentence."""

    node: Node
    sentence: SearchedTree

    @property
    def span(self) -> int:
        return self.sentence.spans[self.node]

    @property
    def start(self) -> int:
        return (self.span & -self.span).bit_length() - 1

    @property
    def end(self) -> int:
        return self.span.bit_length()

    @property
    def parent(self) -> Node | None:
        return self.sentence.parents.get(self.node)

    @property
    def function(self) -> str | None:
        """Discbracket leaves the function of `NP-SBJ` in the label."""
        label = self.node.label
        if self.node.function or self.node.is_leaf:
            return self.node.function
        return label[len(category(label)) :].removeprefix("-") or None

    @property
    def head(self) -> int:
        return self.sentence.heads[self.node]

    @property
    def gaps(self) -> int:
        """Punctuation makes no gap, as in the evaluation: many treebanks leave it unattached."""
        words = ~self.sentence.punctuation
        own = self.span & words
        if not own:
            return 0
        first, last = own & -own, 1 << own.bit_length() - 1
        holes = components((last - first) & ~(own | ~words))
        # Holes with only punctuation between them are one gap.
        return len({(own >> end).bit_count() for _, end in holes})


TEXTS: dict[str, Callable[[LocatedNode], str | None]] = {
    "label": lambda a: a.node.label,
    "function": lambda a: a.function,
    "word": lambda a: a.sentence.tree.words[a.node.index] if a.node.is_leaf else None,
    "lemma": lambda a: a.node.lemma,
    "morph": lambda a: a.node.morph,
    "head": lambda a: a.sentence.tree.words[a.head],
}
NUMBERS: dict[str, Callable[[LocatedNode], int]] = {
    "gaps": lambda a: a.gaps,
    "spans": lambda a: fan_out(a.span),
    "length": lambda a: a.span.bit_count(),
    "children": lambda a: len(a.node.children),
}

Relation = Callable[[LocatedNode, LocatedNode], bool]


def _dominates(a: LocatedNode, b: LocatedNode) -> bool:
    # Two nodes that share a word are on one path.
    return bool(a.span & b.span) and a.sentence.heights[a.node] > a.sentence.heights[b.node]


def _are_sisters(a: LocatedNode, b: LocatedNode) -> bool:
    return a is not b and a.parent is b.parent


def _has_in_gap(a: LocatedNode, b: LocatedNode) -> bool:
    return not a.span & b.span and a.start < b.start and b.end < a.end


def _converse(relation: Relation) -> Relation:
    return lambda a, b: relation(b, a)


_WITH_CONVERSES: dict[tuple[str, str], Relation] = {
    ("<", ">"): lambda a, b: b.parent is a.node,
    ("<<", ">>"): _dominates,
    ("<<,", ">>,"): lambda a, b: _dominates(a, b) and a.start == b.start,
    ("<<-", ">>-"): lambda a, b: _dominates(a, b) and a.end == b.end,
    ("<<#", ">>#"): lambda a, b: _dominates(a, b) and a.head == b.head,
    ("<,", ">,"): lambda a, b: a.node.children[:1] == [b.node],
    ("<-", ">-"): lambda a, b: a.node.children[-1:] == [b.node],
    ("<:", ">:"): lambda a, b: a.node.children == [b.node],
    ("<#", ">#"): lambda a, b: b.parent is a.node and a.head == b.head,
    (".", ","): lambda a, b: a.end == b.start,
    ("..", ",,"): lambda a, b: a.end <= b.start,
    ("$.", "$,"): lambda a, b: _are_sisters(a, b) and a.end == b.start,
    ("$..", "$,,"): lambda a, b: _are_sisters(a, b) and a.end <= b.start,
    ("^<", "^>"): _has_in_gap,
}
RELATIONS: dict[str, Relation] = {
    **{sign: relation for (sign, _), relation in _WITH_CONVERSES.items()},
    **{sign: _converse(relation) for (_, sign), relation in _WITH_CONVERSES.items()},
    "$": _are_sisters,
}
TREGEX_SIGNS = {"$+": "$.", "$-": "$,", "$++": "$..", "$--": "$,,"}
"""Other signs for some of the relations."""


def nth_child(sign: str, number: int) -> Relation:
    """`A <2 B`, or its converse `B >2 A`. A negative number counts from the last child."""
    place = number - (number > 0)

    def has_child(a: LocatedNode, b: LocatedNode) -> bool:
        children = a.node.children
        return abs(number) <= len(children) and children[place] is b.node

    return has_child if sign == "<" else _converse(has_child)
