"""Dependencies read off a tree through its heads. Where branches cross, so do they."""

from typing import NamedTuple

from .heads import head_child
from .tree import ROOT, Node, Tree


class Dependency(NamedTuple):
    head: int
    dependent: int
    label: str


def head_words(tree: Tree) -> dict[Node, int]:
    """The position of each node's head word."""
    heads: dict[Node, int] = {}
    for node in tree.root.bottom_up():
        heads[node] = node.index if node.is_leaf else heads[head_child(node)]
    return heads


def dependencies(tree: Tree) -> list[Dependency]:
    """One dependency for each word, in order; the head of the sentence depends on itself.

    The label is the function of the largest node that the word heads, else `dep`.
    """
    heads = head_words(tree)
    found = [Dependency(heads[tree.root], heads[tree.root], ROOT)] * len(tree)
    for node, head in heads.items():
        for child in node.children:
            if heads[child] != head:
                found[heads[child]] = Dependency(head, heads[child], child.function or "dep")
    return found
