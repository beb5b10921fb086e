"""A fragment as a pattern, in the notation of `treebanks.formats.brackets.fragments`."""

import re
from itertools import pairwise

from ..errors import PatternError
from ..treebanks.formats.brackets.fragments import read_fragment
from ..treebanks.formats.brackets.nesting import read_label
from ..trees.tree import components, positions
from .nodes import LocatedNode

_FRAGMENT = re.compile(r"\s*(?:\([^\s()<>\[\"/][^\s()]*\s*)+(?<=\s)[0-9]+=", re.ASCII)


def is_fragment(text: str) -> bool:
    return bool(_FRAGMENT.match(text))


class FragmentPattern:
    def __init__(self, text: str) -> None:
        def error(at: int, cause: str) -> PatternError:
            return PatternError(f"fragment {text!r}, character {at + 1}: {cause}")

        nodes = read_fragment(text, error, as_pattern=True)
        for node in nodes:
            node.name = read_label(node.name)
        self._top = nodes[-1]
        self.labels = {node.name for node in nodes}

    def occurs_at(self, place: LocatedNode) -> bool:
        words = place.sentence.tree.words
        stretches: list[tuple[int, int, int]] = []
        stack = [(self._top, place.node)]
        while stack:
            piece, node = stack.pop()
            if piece.name != node.label:
                return False
            if piece.word and not (node.is_leaf and words[node.index] == piece.word):
                return False
            if piece.children:
                if len(piece.children) != len(node.children):
                    return False
                stack += zip(piece.children, node.children, strict=True)
            else:
                parts = components(place.sentence.spans[node])
                numbers = positions(piece.span)
                if len(parts) != len(numbers):
                    return False
                stretches += [(n, *part) for n, part in zip(numbers, parts, strict=True)]
        return all(
            end == start if following == number + 1 else end < start
            for (number, _, end), (following, start, _) in pairwise(sorted(stretches))
        )
