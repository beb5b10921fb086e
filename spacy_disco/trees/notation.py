"""Trees as bracketed text."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .tree import Node, Tree


def escape(text: str) -> str:
    return text.replace("(", "-LRB-").replace(")", "-RRB-")


def to_discbracket(tree: Tree) -> str:
    parts: list[str] = []
    stack: list[Node | None] = [tree.root]
    while stack:
        node = stack.pop()
        if node is None:
            parts.append(")")
            continue
        parts.append(f" ({escape(node.label + str(node.marks))}")
        if node.is_leaf:
            parts.append(f" {node.index}={escape(tree.words[node.index])}")
        stack += [None, *reversed(node.children)]
    return "".join(parts)[1:]
