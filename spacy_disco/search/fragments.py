"""A fragment as a pattern: `(S (VP 0= 2=) (VMFIN 1=kann))`.

`0=` is a stretch of words where the fragment ends, and a number that is skipped is a gap.
"""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NoReturn

from ..errors import PatternError
from ..treebanks.formats.nesting import read_label
from ..trees.notation import unescape
from ..trees.tree import components
from .places import Place

_FRAGMENT = re.compile(r"\s*(?:\([^\s()<>\[\"/][^\s()]*\s*)+(?<=\s)[0-9]+=", re.ASCII)
_TOKEN = re.compile(r"\(([^\s()]+)|([0-9]{1,9})=([^\s()]*)|(\))|\S+", re.ASCII)


def is_fragment(text: str) -> bool:
    return bool(_FRAGMENT.match(text))


@dataclass(eq=False)
class _Piece:
    label: str
    children: list["_Piece"] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    word: str = ""
    first: int = 0


class Fragment:
    def __init__(self, text: str) -> None:
        pieces = _read(text)
        self._top = pieces[0]
        self.labels = {piece.label for piece in pieces}

    def occurs_at(self, place: Place) -> bool:
        words = place.sentence.tree.words
        stretches: list[tuple[int, int, int]] = []
        stack = [(self._top, place.node)]
        while stack:
            piece, node = stack.pop()
            if piece.label != node.label:
                return False
            if piece.word and not (node.is_leaf and words[node.index] == piece.word):
                return False
            if piece.children:
                if len(piece.children) != len(node.children):
                    return False
                stack += zip(piece.children, node.children, strict=True)
            else:
                parts = components(place.sentence.spans[node])
                if len(parts) != len(piece.numbers):
                    return False
                stretches += [(n, *part) for n, part in zip(piece.numbers, parts, strict=True)]
        return all(
            end == start if following == number + 1 else end < start
            for (number, _, end), (following, start, _) in pairwise(sorted(stretches))
        )


def _read(text: str) -> list[_Piece]:
    """The nodes of a fragment, its top first."""

    def fail(at: int, cause: str) -> NoReturn:
        raise PatternError(f"fragment {text!r}, character {at + 1}: {cause}")

    pieces: list[_Piece] = []
    unclosed: list[_Piece] = []
    used: set[int] = set()
    for token in _TOKEN.finditer(text):
        label, number, word, closing = token.groups()
        if pieces and not unclosed:
            fail(token.start(), f"{token[0]!r} comes after its end")
        if label:
            pieces.append(_Piece(read_label(label)))
            if unclosed:
                unclosed[-1].children.append(pieces[-1])
            unclosed.append(pieces[-1])
        elif number:
            if int(number) in used:
                fail(token.start(), f"the position {number} is used twice")
            used.add(int(number))
            unclosed[-1].numbers.append(int(number))
            unclosed[-1].word += unescape(word)
        elif closing:
            piece = unclosed.pop()
            if bool(piece.children) == bool(piece.numbers) or (piece.word and piece.numbers[1:]):
                fail(token.start(), f"{piece.label} needs either phrases, one 0=word, or 0=")
            piece.numbers.sort()
            piece.children.sort(key=lambda child: child.first)
            piece.first = piece.numbers[0] if piece.numbers else piece.children[0].first
        else:
            fail(token.start(), f"expected (label, position=word or ), found {token[0]!r}")
    if unclosed:
        fail(len(text), f"{unclosed[-1].label} lacks a closing bracket")
    return pieces
