"""Lists of fragments: on each line a fragment in brackets, a tab, and its weight."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ...trees.notation import unescape
from .records import Place, read_weight, write_weight
from .rule_files import Lines

_TOKEN = re.compile(r"\( *[^ ()]*|\)|[^ ()]+")
_POSITION = re.compile(r"([0-9]{1,4})=(.*)", re.DOTALL)


@dataclass(slots=True, eq=False)
class FragmentNode:
    """A phrase, a tag with its word, or a substitution site, which has neither."""

    name: str
    children: list["FragmentNode"] = field(default_factory=list)
    """In the order of their first positions."""
    word: str | None = None
    span: int = 0
    """A bit for each position."""


class Fragment(NamedTuple):
    nodes: list[FragmentNode]
    """Each after its children."""
    weight: float
    place: Place


def read_fragments(lines: Lines) -> Iterator[Fragment]:
    for place, line in lines:
        text, *columns = line.split("\t")
        if not columns:
            text, _, weight = line.rpartition(" ")
            columns = [weight]
        if not text or columns[0].endswith(")"):
            raise place.error("expected a fragment, a tab and a weight")
        yield Fragment(read_fragment(text, place), read_weight(columns[0].strip(), place), place)


def write_fragments(fragments: Iterable[tuple[str, float]]) -> Iterator[str]:
    return (f"{text}\t{write_weight(weight)}\n" for text, weight in fragments)


def read_fragment(text: str, place: Place) -> list[FragmentNode]:
    """Read `(S (NP 0=) (V 1=walks))`, or without positions `(S (NP ) (V walks))`."""
    finished: list[FragmentNode] = []
    pending: list[FragmentNode] = []
    taken = 0

    def occupy(node: FragmentNode, position: int | None) -> None:
        nonlocal taken
        bit = 1 << (taken.bit_length() if position is None else position)
        if bit & taken:
            raise place.error(f"two leaves are at position {position}")
        if bit < node.span:
            raise place.error(f"the parts of {node.name} are out of order, which is not monotone")
        node.span |= bit
        taken |= bit

    for token in _TOKEN.findall(text):
        if not pending and (finished or token[0] != "("):
            raise place.error(f"{token!r} is outside the fragment's brackets")
        if token[0] == "(":
            pending.append(FragmentNode(token[1:].lstrip(" ")))
        elif token != ")":
            node, match = pending[-1], _POSITION.fullmatch(token)
            word = match[2] if match else token
            if node.children or node.word or (word and node.span):
                raise place.error(f"{token!r} needs a tag of its own")
            node.word = unescape(word) or None
            occupy(node, int(match[1]) if match else None)
        else:
            node = pending.pop()
            if not node.name or (node.children and node.span):
                raise place.error("a node needs a label, and then either children or positions")
            if not node.children and not node.span:
                occupy(node, None)
            node.children.sort(key=lambda child: child.span & -child.span)
            node.span += sum(child.span for child in node.children)
            finished.append(node)
            if pending:
                pending[-1].children.append(node)
    if pending or not finished:
        raise place.error("the fragment's brackets are not closed")
    if len(finished) == 1 and finished[0].word is None:
        raise place.error("a fragment must be more than a substitution site")
    return finished
