"""A tree that is being corrected, with what its editor has decided about it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...errors import DiscoError
from ...treebanks.formats.building import EMPTY_TAG
from ...treebanks.schemes.labels import detect_scheme
from ...treebanks.schemes.punctuation import is_mark
from ...trees import Node, Tree
from ...trees.derivation import forget_derivation
from ...trees.tree import positions


class EditError(DiscoError):
    """An edit makes no sense on this tree."""


class Ban(NamedTuple):
    """A phrase that the tree must not get."""

    label: str | None
    """`None` stands for every label."""
    words: int
    """A bit set, without punctuation."""


@dataclass(eq=False)
class Draft:
    """A decision about a node is kept by its identity, and so follows it through later edits."""

    tree: Tree
    kept: set[Node] = field(default_factory=set)
    """The phrases that must stay, and the leaves whose tags must."""
    with_function: set[Node] = field(default_factory=set)
    """The nodes whose function must stay."""
    placed: set[Node] = field(default_factory=set)
    """The punctuation whose parent must stay."""
    bans: list[Ban] = field(default_factory=list)

    @classmethod
    def of(cls, tree: Tree, decisions: Mapping[str, Any] | None = None) -> "Draft":
        """The inverse of `decisions`."""
        draft = cls(tree)
        if decisions:
            nodes = draft.nodes()
            draft.kept = {nodes[number] for number in decisions["kept"]}
            draft.with_function = {nodes[number] for number in decisions["with_function"]}
            draft.placed = {nodes[number] for number in decisions["placed"]}
            draft.bans = [Ban(label, bit_set(words)) for label, words in decisions["bans"]]
        return draft

    def decisions(self) -> dict[str, Any]:
        """As JSON values, which a corpus stores beside the tree."""
        numbered = list(enumerate(self.nodes()))
        return {
            "kept": [number for number, node in numbered if node in self.kept],
            "with_function": [number for number, node in numbered if node in self.with_function],
            "placed": [number for number, node in numbered if node in self.placed],
            "bans": [[ban.label, positions(ban.words)] for ban in self.bans],
        }

    def nodes(self) -> list[Node]:
        """Top-down. A node's place in this list is its number, here and on the page."""
        return list(self.tree.root.walk())

    def counted(self) -> int:
        """The words that say what a phrase is: all but punctuation and empty elements."""
        words = self.tree.words
        overt = (leaf for leaf in self.tree.leaves if leaf.label != EMPTY_TAG)
        return sum(1 << leaf.index for leaf in overt if not is_mark(words[leaf.index], leaf.label))

    def yields(self) -> dict[Node, int]:
        """The counted words of each node, as a bit set. Children come before their parents."""
        counted = self.counted()
        return {node: span & counted for node, span in self.tree.spans().items()}

    def parents(self) -> dict[Node, Node]:
        return {child: node for node in self.nodes() for child in node.children}

    def is_banned(self, label: str, words: int) -> bool:
        return Ban(None, words) in self.bans or Ban(label, words) in self.bans

    def text(self, words: int) -> str:
        """A bit set of words for a message, with dots where it skips any that count."""
        first, last = positions(words)[0], words.bit_length()
        skipped = self.counted() & ~words
        pieces: list[str] = []
        for index in range(first, last):
            if words >> index & 1:
                pieces.append(self.tree.words[index])
            elif skipped >> index & 1 and pieces[-1] != "…":
                pieces.append("…")
        return " ".join(pieces)

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Whatever the block does to the nodes, leave a tree that is consistent."""
        parents, families = self.parents(), _families(self.tree)
        heirs = {node: _heir(node) for node in self.tree.phrases()}
        yield
        self.tree.sort()
        _rehome_secondary_edges(self.tree, parents, heirs)
        _mend_heads(self.tree, families)
        forget_derivation(self.tree)
        self.tree.alternatives = ()
        nodes, yields = set(self.nodes()), self.yields()
        for decided in (self.kept, self.with_function, self.placed):
            decided &= nodes
        present = {Ban(n.label, yields[n]) for n in self.tree.phrases()}
        present |= {ban._replace(label=None) for ban in present}
        self.bans = [ban for ban in dict.fromkeys(self.bans) if ban not in present]


def bit_set(places: list[int]) -> int:
    return sum(1 << place for place in set(places))


def _families(tree: Tree) -> dict[Node, list[object]]:
    """All that the choice of each phrase's head depends on."""
    return {
        node: [node.label, *((child, child.label, child.function) for child in node.children)]
        for node in tree.root.walk()
        if node.children
    }


def _heir(phrase: Node) -> Node:
    return next((child for child in phrase.children if child.is_head), phrase.children[0])


def _rehome_secondary_edges(tree: Tree, parents: dict[Node, Node], heirs: dict[Node, Node]) -> None:
    """No edge is lost with a phrase: one from it goes to its head, and one to it to its parent."""
    present = set(tree.root.walk())
    for phrase in heirs:
        if phrase.secondary and phrase not in present:
            heir = phrase
            while heir not in present:
                heir = heirs[heir]
            heir.secondary += phrase.secondary
    new_parents = {child: node for node in present for child in node.children}
    for node in present:
        edges = []
        for function, target in node.secondary:
            while target not in present:
                target = parents[target]
            if target is node:
                target = new_parents[node]
            edges.append((function, target))
        node.secondary = tuple(edges)


def _mend_heads(tree: Tree, before: dict[Node, list[object]]) -> None:
    """A phrase that has changed gets its head anew. A tree without heads stays without."""
    if not any(node.is_head for node in tree.root.walk()):
        return
    guessed = tree.copy()
    for node in guessed.root.walk():
        node.is_head = False
    detect_scheme([tree]).learn_heads([]).mark(guessed)
    after = _families(tree)
    for node, guess in zip(tree.root.walk(), guessed.root.walk(), strict=True):
        if after.get(node) != before.get(node):
            for child, guessed_child in zip(node.children, guess.children, strict=True):
                child.is_head = guessed_child.is_head
