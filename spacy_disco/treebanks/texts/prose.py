"""Telling trees from prose that opens with a bracket, such as "(Applause (from the left))"."""

import re
from dataclasses import dataclass

_FIRST_TREE = re.compile(r"^[ \t]*\(", re.MULTILINE)
_COMMENT = re.compile(r"^[ \t]*(?:#|%%|;|//|<|\*x\*).*|(?<=\))\t[^(\n].*", re.MULTILINE)
_PIECE = re.compile(r"\([ \t]*([^\s()]*)|\)|[^\s()]+")
_USUAL_LABEL = re.compile(r"$|[A-Z]{1,6}(?![^\W\d_])|[^\w\s]")


@dataclass
class _Counts:
    brackets: int = 0
    usual_labels: int = 0
    """Short and in capitals, or punctuation, or none."""
    leaves: int = 0
    """Inner brackets that end with a word."""
    siblings: int = 0
    """Inner brackets right after another."""
    after_words: int = 0
    """Inner brackets right after a word, as asides are."""
    outside: int = 0
    """Words in no bracket."""


def has_trees(start: str) -> bool:
    """Whether the brackets at the start of a file are trees, even if some are damaged."""
    first = _FIRST_TREE.search(start)
    counts = _count(_COMMENT.sub("", start[first.start() :]) if first else "")
    if not counts.leaves or 2 * counts.outside > counts.brackets:
        return False
    if 2 * counts.usual_labels > counts.brackets:
        return True
    return counts.siblings > 2 * counts.after_words


def _count(text: str) -> _Counts:
    counts, depth, previous = _Counts(), 0, ""
    for piece in _PIECE.finditer(text):
        kind = piece[0][0] if piece[0][0] in "()" else "word"
        if kind == "(":
            counts.brackets += 1
            counts.usual_labels += bool(_USUAL_LABEL.match(piece[1]))
            counts.siblings += depth > 0 and previous == ")"
            counts.after_words += depth > 0 and previous == "word"
            depth += 1
        elif kind == ")":
            counts.leaves += depth > 1 and previous == "word"
            depth = max(0, depth - 1)
        else:
            counts.outside += depth == 0
        previous = kind
    return counts
