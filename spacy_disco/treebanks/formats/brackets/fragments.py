"""Reading a tree fragment in brackets: `(S (VP 0= 2=) (VMFIN 1=kann))`.

`0=` is a stretch of words where the fragment ends, and a number that is skipped is a gap.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from ....trees.notation import unescape

_TOKEN = re.compile(r"\(\s*[^\s()]*|\)|[^\s()]+", re.ASCII)
_POSITION = re.compile(r"([0-9]{1,4})=(.*)", re.DOTALL)


@dataclass(slots=True, eq=False)
class FragmentNode:
    """A phrase, a tag with its word, or a substitution site, which has neither."""

    name: str
    """The label, still escaped."""
    children: list["FragmentNode"] = field(default_factory=list)
    """In the order of their first positions."""
    word: str | None = None
    span: int = 0
    """A bit for each position."""


def read_fragment(
    text: str, error: Callable[[int, str], Exception], *, as_pattern: bool = False
) -> list[FragmentNode]:
    """The nodes, each after its children. `error` takes an offset in the text, and the cause.

    A grammar may leave the positions out, as in `(S (NP ) (V walks))`, but must keep the parts of
    a site in order. For a pattern it is the other way round.
    """
    finished: list[FragmentNode] = []
    pending: list[FragmentNode] = []
    taken = 0

    def occupy(node: FragmentNode, position: int | None, at: int) -> None:
        nonlocal taken
        if position is None and as_pattern:
            raise error(at, f"{node.name} needs either phrases, one 0=word, or 0=")
        bit = 1 << (taken.bit_length() if position is None else position)
        if bit & taken:
            raise error(at, f"the position {position} is used twice")
        if bit < node.span and not as_pattern:
            raise error(at, f"the parts of {node.name} are out of order, which is not monotone")
        node.span |= bit
        taken |= bit

    for found in _TOKEN.finditer(text):
        token, at = found[0], found.start()
        if not pending and (finished or token[0] != "("):
            where = "after its end" if finished else "before its first bracket"
            raise error(at, f"{token!r} comes {where}")
        if token[0] == "(":
            pending.append(FragmentNode(token[1:].lstrip(" \t\r\n")))
        elif token != ")":
            node, match = pending[-1], _POSITION.fullmatch(token)
            word = match[2] if match else token
            if node.children or node.word or (word and node.span):
                raise error(at, f"{token!r} needs a tag of its own")
            node.word = unescape(word) or None
            occupy(node, int(match[1]) if match else None, at)
        else:
            node = pending.pop()
            if not node.name or (node.children and node.span):
                raise error(at, "a node needs a label, and then either children or positions")
            if not node.children and not node.span:
                occupy(node, None, at)
            node.children.sort(key=lambda child: child.span & -child.span)
            node.span += sum(child.span for child in node.children)
            finished.append(node)
            if pending:
                pending[-1].children.append(node)
    if pending or not finished:
        name = pending[-1].name if pending else "the fragment"
        raise error(len(text), f"{name} lacks a closing bracket")
    return finished
