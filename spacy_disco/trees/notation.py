"""Trees as bracketed text, and a spelling of words and labels that such text can hold.

Brackets are spelled `#LRB#` and `#RRB#`, as in disco-dop. Any other character that is in the
way is spelled by its code point in the same style: `Den#x20#Haag`.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING

from .marks import NO_MARKS

if TYPE_CHECKING:
    from .tree import Node, Tree

# What ends a field or a line, and a `#` that would be read as the start of an escape.
RESERVED = r"[\x00-\x20\x85\u2028\u2029\ufeff]|#(?=[LR]RB|x[0-9A-F])"
ESCAPE = r"#(?:[LR]RB|x[0-9A-F]{2}|x202[89]|xFEFF)#"

_UNSAFE = re.compile(rf"[()]|{RESERVED}")
_ESCAPE = re.compile(ESCAPE)
_NAMES = {"(": "#LRB#", ")": "#RRB#"}
_NAMED = {name: bracket for bracket, name in _NAMES.items()}
_PENN_NAMES = str.maketrans(
    {"(": "-LRB-", ")": "-RRB-", "[": "-LSB-", "]": "-RSB-", "{": "-LCB-", "}": "-RCB-"}
)


def spell(character: str) -> str:
    """The escape for one character."""
    return _NAMES.get(character) or f"#x{ord(character):02X}#"


@lru_cache(maxsize=1 << 14)
def escape(text: str, unsafe: re.Pattern[str] = _UNSAFE) -> str:
    """Spell a word or label without brackets and spaces, or whatever else a format reserves."""
    return unsafe.sub(lambda match: spell(match[0]), text)


def penn_escape(text: str) -> str:
    """Spell all three kinds of bracket as the Penn Treebank does, and spaces as `escape` does."""
    return escape(text.translate(_PENN_NAMES))


def unescape(text: str) -> str:
    """The inverse of `escape`."""
    if "#" not in text:
        return text
    return _ESCAPE.sub(lambda match: _NAMED.get(match[0]) or chr(int(match[0][2:-1], 16)), text)


def full_label(node: Node) -> str:
    """A label with the marks of transforms, which a treebank's own nodes do not have."""
    return node.label if node.marks is NO_MARKS else f"{node.label}{node.marks}"


def to_brackets(top: Node, content: Callable[[Node], str]) -> str:
    """Put each node in brackets: first its `content`, then its children."""
    parts: list[str] = []
    stack: list[Node | None] = [top]
    while stack:
        node = stack.pop()
        if node is None:
            parts.append(")")
        else:
            parts.append(f" ({content(node)}")
            stack += [None, *reversed(node.children)]
    return "".join(parts)[1:]


def _plain_label(node: Node) -> str:
    return escape(full_label(node))


def to_discbracket(
    tree: Tree, top: Node | None = None, label_of: Callable[[Node], str] = _plain_label
) -> str:
    """A tree, or its part under `top`, with a position before each word: `(NN 0=Haus)`."""

    def content(node: Node) -> str:
        label = label_of(node)
        return f"{label} {node.index}={escape(tree.words[node.index])}" if node.is_leaf else label

    return to_brackets(top or tree.root, content)
