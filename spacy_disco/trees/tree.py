"""The tree. Branches may cross, because a leaf holds its position in the sentence.

Nothing here recurses, so a tree may be deeper than Python's stack.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from .derivation import Fragment, fragments_of
from .node import Node
from .notation import to_discbracket
from .traversal import (
    copy_below,
    discontinuous_below,
    leaves_below,
    sort_below,
    spans_below,
)

ROOT = "ROOT"

Status = Literal["full", "partial", "flat", "unconstrained"]


@dataclass(slots=True, eq=False, repr=False)
class Tree:
    """A sentence and its analysis.

    The root is always a node labelled `ROOT`, which is no phrase. Each word has one leaf,
    every other node has children, and children are in the order of their first words.
    `str(tree)` is its bracket notation, with each word's position. A notebook draws it.

    Examples:
        >>> [tree] = nlp("Die Versicherung kann man sparen.")._.trees
        >>> [phrase.label for phrase in tree.phrases()], tree.is_discontinuous
        (['S', 'VP', 'NP'], True)
    """

    root: Node
    """The node above all phrases."""
    words: list[str]
    """In the order of the sentence."""
    id: str | None = None
    """The name that a treebank gives the sentence."""
    comment: str | None = None
    root_added: bool = False
    """Whether the tree was read from brackets whose outermost node is a phrase."""
    log_prob: float | None = None
    """The natural logarithm of a parsed tree's probability, its words included."""
    status: Status = "full"
    """`partial` and `flat` say that the parser found no analysis of the whole sentence, and
    `unconstrained` that it found none which obeys its `constraints`."""
    alternatives: tuple[Tree, ...] = ()
    """The runners-up of a parser that was asked for more than one tree."""
    sentence_log_prob: float | None = None
    """Like `log_prob`, for the sum over all the trees that pruning left."""
    usages: Sequence[tuple[float, float]] = ()
    """The count and the probability of each fragment of `derivation`."""
    signatures: Sequence[tuple[int, str]] = ()
    """The words that the grammar knows under another name, by position."""
    spellings: Mapping[str, str] | None = None
    """How a file of Penn brackets escaped words, such as `-LCB-` for `{`, to write them back."""
    source: str | None = None
    """Where `spacy-disco parse` found the sentence: its record's id, or its file and line."""
    offsets: Sequence[tuple[int, int]] = ()
    """The characters at which each word starts and ends in the text of that `source`."""
    conllu: Sequence[str] = ()
    """The lines of CoNLL-U that the sentence was read from, to write back what no tree holds."""

    @property
    def leaves(self) -> list[Node]:
        """The leaves in the order of the sentence."""
        return leaves_below(self.root, len(self.words))

    @property
    def tags(self) -> list[str]:
        """The part of speech of each word."""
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
        """Whether some phrase has a gap."""
        return bool(discontinuous_below(self.root))

    def phrases(self) -> list[Node]:
        """The nodes between the root and the leaves, top-down."""
        return [node for node in self.root.walk() if node.children and node is not self.root]

    def spans(self) -> dict[Node, int]:
        """The words under each node, as a bit set. Children come before their parents."""
        return spans_below(self.root)

    def sort(self) -> Tree:
        """Put children in the order of their first words, after a change to the nodes."""
        sort_below(self.root)
        return self

    def copy(self) -> Tree:
        """A tree with nodes and words of its own."""
        return replace(self, root=copy_below(self.root), words=list(self.words))

    def continuous(self) -> Tree:
        """A copy in which no phrase has a gap, in the shape that its treebank's users know.

        With Penn labels, this undoes the reattachment of traces: a wh-phrase goes back under its
        `SBAR` or `SBARQ`, and a fronted or extraposed phrase to where it stands. In any other
        scheme, a phrase keeps the part with its head, and the other parts attach higher up.

        A tree that changes has no `derivation`, and a phrase whose words change no `confidence`.
        `log_prob` stays that of the parse that it was made from. A Penn phrase whose children
        change gets its head anew, and a wh-phrase loses the function of its trace. The
        `alternatives` get the same shape, and those that become equal are dropped.

        Examples:
            >>> print(next(read_treebank("starter:de")).continuous().is_discontinuous)
            False
        """
        from ..treebanks.schemes.continuous import continuous

        return continuous(self)

    def to_dict(self) -> dict[str, Any]:
        """The tree as JSON values, in the shape that `--to json` writes.

        Examples:
            >>> tree = Tree(Node("ROOT", [Node("UH", index=0)]), ["Hi"])
            >>> tree.to_dict()["tokens"]
            [{'word': 'Hi', 'tag': 'UH', 'parent': None, 'function': None}]
        """
        from ..treebanks.schemes.heads import with_heads
        from .dicts import tree_to_dict

        return tree_to_dict(with_heads(self) if self.words else self)

    @staticmethod
    def from_dict(data: Mapping[str, Any]) -> Tree:
        """The inverse of `to_dict`.

        Args:
            data: One sentence, with its `tokens` and its `constituents`.

        Raises:
            TreebankError: If they do not make a tree.
        """
        from .dicts import tree_from_dict

        return tree_from_dict(data)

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
