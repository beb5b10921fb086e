"""The tree. Branches may cross, because a leaf holds its position in the sentence.

Nothing here recurses, so a tree may be deeper than Python's stack.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from operator import attrgetter
from typing import Literal

from .derivation import Fragment, fragments_of
from .marks import NO_MARKS, Marks
from .notation import to_discbracket

ROOT = "ROOT"

Status = Literal["full", "partial", "flat"]


@dataclass(slots=True, eq=False, repr=False)
class Node:
    """A phrase, or a leaf: the part-of-speech tag of the word at `index`."""

    label: str
    children: list[Node] = field(default_factory=list)
    index: int = -1
    function: str | None = None
    lemma: str | None = None
    morph: str | None = None
    secondary: tuple[tuple[str, Node], ...] = ()
    """Further parents, each with the function that this node has there."""
    is_head: bool = False
    marks: Marks = NO_MARKS
    confidence: float | None = None
    """The parser's posterior for this label over these words."""
    fragment: int | None = None
    """The place in `Tree.derivation` of the fragment that gives this node its children or word."""
    attachment: int | None = None
    """The same for the fragment in which this node is a child."""
    trace: str | None = None
    """The type of the Penn Treebank trace, such as `ICH`, whose place this phrase has taken."""

    @property
    def is_leaf(self) -> bool:
        return self.index >= 0

    def walk(self) -> Iterator[Node]:
        """This node and all below it, each before its children, from left to right."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack += node.children[::-1]

    def bottom_up(self) -> list[Node]:
        """This node and all below it, each after its children."""
        nodes = [self]
        for node in nodes:
            nodes += node.children
        nodes.reverse()
        return nodes

    def __repr__(self) -> str:
        content = self.index if self.is_leaf else [child.label for child in self.children]
        return f"Node({self.label}{self.marks}, {content})"


_node_fields = attrgetter(*(f.name for f in fields(Node)))


@dataclass(slots=True, eq=False, repr=False)
class Tree:
    """A sentence and its analysis.

    The root is always a node labelled `ROOT`, which is no phrase. Each word has one leaf,
    every other node has children, and children are in the order of their first words.
    """

    root: Node
    words: list[str]
    id: str | None = None
    comment: str | None = None
    root_added: bool = False
    """Whether the tree was read from brackets whose outermost node is a phrase."""
    log_prob: float | None = None
    """The natural logarithm of a parsed tree's probability, its words included."""
    status: Status = "full"
    """`partial` and `flat` say that the parser found no analysis of the whole sentence."""
    alternatives: tuple[Tree, ...] = ()
    """The runners-up of a parser that was asked for more than one tree."""
    sentence_log_prob: float | None = None
    """Like `log_prob`, for the sum over all the trees that pruning left."""
    usages: Sequence[tuple[float, float]] = ()
    """The count and the probability of each fragment of `derivation`."""
    signatures: Sequence[tuple[int, str]] = ()
    """The words that the grammar knows under another name, by position."""

    @property
    def leaves(self) -> list[Node]:
        """The leaves in the order of the sentence."""
        leaves = [self.root] * len(self.words)
        for node in self.root.bottom_up():
            if node.index >= 0:
                leaves[node.index] = node
        return leaves

    @property
    def tags(self) -> list[str]:
        return [leaf.label for leaf in self.leaves]

    @property
    def n_best(self) -> list[Tree]:
        """This tree and its alternatives, the most probable first."""
        return sorted([self, *self.alternatives], key=lambda tree: -(tree.log_prob or 0.0))

    @property
    def derivation(self) -> list[Fragment]:
        """The fragments of a parsed tree's most probable derivation, from the top down."""
        return fragments_of(self)

    @property
    def is_discontinuous(self) -> bool:
        return any(fan_out(span) > 1 for span in self.spans().values())

    def phrases(self) -> list[Node]:
        """The nodes between the root and the leaves, top-down."""
        return [node for node in self.root.walk() if node.children and node is not self.root]

    def spans(self) -> dict[Node, int]:
        """The words under each node, as a bit set. Children come before their parents."""
        spans: dict[Node, int] = {}
        for node in self.root.bottom_up():
            span = 1 << node.index if node.index >= 0 else 0
            for child in node.children:
                span |= spans[child]
            spans[node] = span
        return spans

    def sort(self) -> Tree:
        """Put children in the order of their first words, after a change to the nodes."""
        first: dict[Node, int] = {}
        for node in self.root.bottom_up():
            if node.children:
                node.children.sort(key=first.__getitem__)
                first[node] = first[node.children[0]]
            else:
                first[node] = node.index
        return self

    def copy(self) -> Tree:
        copies: dict[Node, Node] = {}
        for node in self.root.bottom_up():
            copies[node] = copy = Node(*_node_fields(node))
            copy.children = [copies[child] for child in node.children]
        for node, copy in copies.items():
            if node.secondary:
                copy.secondary = tuple((name, copies[parent]) for name, parent in node.secondary)
        return replace(self, root=copies[self.root], words=list(self.words))

    def __len__(self) -> int:
        return len(self.words)

    def __str__(self) -> str:
        return to_discbracket(self)

    def __repr__(self) -> str:
        return f"Tree({str(self)!r})"

    def _repr_svg_(self) -> str:
        """What Jupyter shows."""
        from ..drawing import to_svg

        return to_svg(self)


def fan_out(span: int) -> int:
    """The number of contiguous parts of a bit set."""
    return (span & ~(span << 1)).bit_count()


def components(span: int) -> list[tuple[int, int]]:
    """The contiguous parts of a bit set, as half-open ranges from left to right."""
    ranges = []
    while span:
        first = span & -span
        carried = span + first
        ranges.append((first.bit_length() - 1, (carried & -carried).bit_length() - 1))
        span &= carried
    return ranges


def positions(span: int) -> list[int]:
    """The members of a bit set, in order."""
    return [index for start, end in components(span) for index in range(start, end)]
