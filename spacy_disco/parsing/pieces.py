"""Cutting a sentence that is too long to parse whole, and joining the trees of its pieces."""

from collections.abc import Sequence

from ..trees import ROOT, Node, Tree

_BREAKS = {".": 3, "!": 3, "?": 3, ";": 2, ":": 2, ",": 1}


def cut(words: Sequence[str], max_length: int) -> list[slice]:
    """Pieces of at most `max_length` words, each ending at the strongest mark in reach."""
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
    for piece in pieces:
        for leaf in piece.leaves:
            leaf.index += len(tree)
        tree.words += piece.words
        tree.root.children += piece.root.children
    log_probs = [piece.log_prob for piece in pieces if piece.log_prob is not None]
    tree.log_prob = sum(log_probs) if len(log_probs) == len(pieces) else None
    tree.status = "partial" if tree.phrases() else "flat"
    return tree
