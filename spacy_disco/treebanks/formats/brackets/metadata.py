"""Brackets that are about a sentence and no part of it: `(ID SAMPLE,7.1)`, `(CODE <P_8>)`."""

from ....trees import Node
from .dialects import Dialect
from .nesting import Brackets
from .passages import OPENERS

_ID_LABELS = ("ID", "ID-LOCAL", "ID-CORPUS")
"""The most telling first."""


def drop_metadata(brackets: Brackets, dialect: Dialect) -> bool:
    """Remove metadata and the phrases that hold nothing else, and keep the id. Was there any?"""
    top = brackets.top
    if top.label == "CODE" or top.label in dialect.metadata:
        top.children = []
        return True
    found = [n for n in top.children if top.label in OPENERS and _is_wrapper(n, top, dialect)]
    if dialect.metadata:
        found += (node for node in top.walk() if node.label in dialect.metadata)
    found += [
        leaf for leaf in brackets.leaves if leaf.label == "CODE" and _is_markup(leaf, brackets)
    ]
    if not found:
        return False
    ids = {n.label: n for wrapper in found for n in wrapper.walk() if n.label in _ID_LABELS}
    if named := next((ids[label] for label in _ID_LABELS if label in ids), None):
        parts = (brackets.words[node.index] for node in named.walk() if node.is_leaf)
        brackets.id = " ".join(parts) or brackets.id
    dropped = set(found)
    for node in top.bottom_up():
        if node.children and dropped.issuperset(node.children):
            dropped.add(node)
        node.children = [child for child in node.children if child not in dropped]
    return True


def _is_wrapper(node: Node, root: Node, dialect: Dialect) -> bool:
    """An id needs a sentence beside it. Alone, it may be a word with that tag."""
    return node.label in dialect.wrappers and (node.label != "ID" or len(root.children) > 1)


def _is_markup(leaf: Node, brackets: Brackets) -> bool:
    word = brackets.words[leaf.index]
    return word[0] + word[-1] in ("<>", "{}")
