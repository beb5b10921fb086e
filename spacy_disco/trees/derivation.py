"""The fragments that a parser built a tree from."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING, NamedTuple

from .notation import escape

if TYPE_CHECKING:
    from .tree import Node, Tree


class Fragment(NamedTuple):
    text: str
    """Discbracket. A substitution site has no word, and `...` stands for children that other
    fragments give the phrase. A rare word shows as its signature."""
    count: float  # type: ignore[assignment]
    """How often the treebank has the fragment."""
    probability: float

    def __str__(self) -> str:
        return self.text


def fragments_of(tree: Tree) -> list[Fragment]:
    spans = tree.spans()
    parents = {child: node for node in spans for child in node.children}
    members: dict[int | None, set[Node]] = defaultdict(set)
    for node in spans:
        if node in parents:
            members[node.attachment] |= {node, parents[node]}
        if node.is_leaf:
            members[node.fragment].add(node)
    words = dict(enumerate(tree.words)) | dict(tree.signatures)
    return [
        Fragment(_text(number, members[number], parents, spans, words), count, probability)
        for number, (count, probability) in enumerate(tree.usages)
    ]


def _text(
    number: int,
    nodes: set[Node],
    parents: dict[Node, Node],
    spans: dict[Node, int],
    words: dict[int, str],
) -> str:
    # Merging the parts of a split phrase can leave a fragment in pieces, which the tree connects.
    while len(tops := [node for node in nodes if parents.get(node) not in nodes]) > 1:
        nodes.add(parents[min((top for top in tops if top in parents), key=spans.__getitem__)])
    pieces: list[str] = []
    stack: list[Node | str] = [*tops]
    while stack:
        node = stack.pop()
        if isinstance(node, str):
            pieces += [node] * (node == ")" or pieces[-1] != node)
            continue
        pieces.append(f" ({escape(node.label)}")
        stack.append(")")
        if node.is_leaf and node.fragment == number:
            pieces.append(f" {node.index}={escape(words[node.index].replace(' ', '_'))}")
        elif nodes.isdisjoint(node.children):
            starts = spans[node] & ~(spans[node] << 1)
            pieces += [f" {n}=" for n in range(starts.bit_length()) if starts >> n & 1]
        else:
            stack += [child if child in nodes else " ..." for child in reversed(node.children)]
    return "".join(pieces)[1:]


def forget_derivation(tree: Tree) -> None:
    """For a tree that the grammar has not derived as it stands."""
    for node in tree.root.walk():
        node.fragment = node.attachment = None
    tree.log_prob, tree.usages = None, ()
