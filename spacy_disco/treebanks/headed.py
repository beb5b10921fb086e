"""Heads for a tree that comes alone, without a treebank to learn rules from."""

from ..trees import Tree
from .schemes import detect_scheme


def with_heads(tree: Tree) -> Tree:
    """A parse comes with its heads. A treebank's tree gets them from its functions and labels."""
    if any(node.is_head for node in tree.root.walk()):
        return tree
    scheme = detect_scheme([tree])
    return scheme.learn_heads([]).mark(tree.copy())
