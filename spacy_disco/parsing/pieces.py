"""Cutting a sentence that is too long to parse whole, and joining the trees of its pieces."""

from collections.abc import Sequence

from ..trees import ROOT, Node, Tree
from ..trees.derivation import forget_derivation

_BREAKS = {".": 3, "!": 3, "?": 3, ";": 2, ":": 2, ",": 1}


def cut(words: Sequence[str], max_length: int) -> list[slice]:
    """Pieces of at most `max_length` words, each ending at the strongest punctuation in reach."""
    pieces, start = [], 0
    while len(words) - start > max_length:
        ends = range(start + max_length // 4 + 1, start + max_length + 1)
        end = max(ends, key=lambda end: (_BREAKS.get(words[end - 1], 0), end))
        pieces.append(slice(start, end))
        start = end
    return [*pieces, slice(start, len(words))]


def join(pieces: Sequence[Tree]) -> Tree:
    """Put the pieces under one root."""
    tree = Tree(Node(ROOT), [])
    usages: list[tuple[float, float]] = []
    signatures: list[tuple[int, str]] = []
    for piece in pieces:
        for leaf in piece.leaves:
            leaf.index += len(tree)
        for node in piece.root.walk():
            node.fragment = None if node.fragment is None else node.fragment + len(usages)
            node.attachment = None if node.attachment is None else node.attachment + len(usages)
        usages += piece.usages
        signatures += [(index + len(tree), word) for index, word in piece.signatures]
        tree.words += piece.words
        tree.root.children += piece.root.children
    tree.usages, tree.signatures = usages, signatures
    for name in ("log_prob", "sentence_log_prob"):
        values = [getattr(piece, name) for piece in pieces]
        setattr(tree, name, None if None in values else sum(values))
    if tree.log_prob is None:
        forget_derivation(tree)
    tree.status = "partial" if tree.phrases() else "flat"
    return tree
