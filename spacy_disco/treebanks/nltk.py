"""Conversion to and from `nltk.Tree`.

NLTK's convention for crossing branches is that leaves are positions, with the words kept beside
the tree. Its `pretty_print(words)` draws such a tree.
"""

from collections.abc import Sequence
from importlib import import_module
from typing import Any

from ..errors import TreebankError
from ..trees import Node, Tree
from ..trees.notation import full_label, penn_escape
from .formats.brackets.nesting import Brackets, outermost
from .schemes.continuous import as_sentence


def to_nltk(tree: Tree, *, words: bool = False, continuous: bool = False) -> Any:
    """An `nltk.Tree` whose leaves are positions, or with `words`, the words themselves.

    Args:
        tree: The tree to convert.
        words: Have words as leaves. Only positions can show a discontinuous phrase.
        continuous: Give the tree as `parse_string` has it: in the shape of `Tree.continuous`,
            with the punctuation in the top phrase, and with brackets in words and tags spelled
            like `-LRB-`.

    Examples:
        >>> print(to_nltk(Tree(Node("ROOT", [Node("UH", index=0)]), ["Hi"]), words=True))
        (ROOT (UH Hi))
    """
    if continuous:
        tree = as_sentence(tree)
    if words and tree.is_discontinuous:
        raise TreebankError(
            f"{' '.join(tree.words)!r} has a discontinuous phrase, so words as leaves would be "
            "out of order. Add continuous=True for a tree without gaps, or leave out words=True, "
            "and the leaves are positions."
        )
    make = import_module("nltk").Tree
    spell = penn_escape if continuous else str
    top = outermost(tree)
    made: dict[Node, Any] = {}
    for node in top.bottom_up():
        children = [made[child] for child in node.children]
        if node.is_leaf:
            children = [spell(tree.words[node.index]) if words else node.index]
        made[node] = make(spell(full_label(node)), children)
    return made[top]


def from_nltk(tree: Any, words: Sequence[str] | None = None) -> Tree:
    """The Tree of an `nltk.Tree` whose leaves are words, or positions in `words`.

    Args:
        tree: The `nltk.Tree`.
        words: The sentence, if the leaves are positions.

    Examples:
        >>> import nltk
        >>> print(from_nltk(nltk.Tree.fromstring("(NP (DT the) (NN owl))")))
        (ROOT (NP (DT 0=the) (NN 1=owl)))
    """
    top = Node(str(tree.label()))
    leaves: dict[Node, Any] = {}
    stack = [(tree, top)]
    while stack:
        source, node = stack.pop()
        are_trees = [hasattr(child, "label") for child in source]
        if are_trees == [False]:
            leaves[node] = source[0]
        elif are_trees and all(are_trees):
            node.children = [Node(str(child.label())) for child in source]
            stack += zip(source[::-1], node.children[::-1], strict=True)
        else:
            raise TreebankError(
                f"The node {node.label} must have either subtrees or one leaf: "
                "every word needs a tag of its own."
            )
    contents = list(leaves.values())
    if words is None and not all(isinstance(content, str) for content in contents):
        raise TreebankError("The leaves are not words. If they are positions, pass `words` too.")
    if words is not None and (len(words), set(range(len(words)))) != (len(leaves), set(contents)):
        raise TreebankError(f"The leaves must be the positions 0 to {len(words) - 1}, each once.")
    for place, (leaf, content) in enumerate(leaves.items()):
        leaf.index = place if words is None else content
    return Brackets(top, line=1).to_tree(list(words or contents)).sort()
