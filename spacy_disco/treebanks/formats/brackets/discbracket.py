"""disco-dop's discbracket: `(S (VP (NN 0=Pizza) (VB 2=essen)) (MD 1=will))`.

A tab and a comment may follow the tree. In an older form, the leaves hold only positions and
the tab is followed by the words.
"""

import re
from collections.abc import Iterable, Iterator

from ....trees import Tree
from ....trees.notation import to_discbracket, unescape
from ..building import Malformed, Text
from .nesting import COMMENT, Brackets, outermost, read_brackets, read_label

_LEAF = re.compile(r"([0-9]{1,9})=(.+)")


def read(text: Text) -> Iterator[Tree | Malformed]:
    return read_brackets(text, _build, re.compile(COMMENT))


def write(trees: Iterable[Tree]) -> Iterator[str]:
    """A tree without words stands for an empty line of a parser's input, and gives one."""
    for tree in trees:
        yield to_discbracket(tree, outermost(tree)) + "\n" if tree.words else "\n"


def _build(brackets: Brackets) -> Tree:
    brackets.require_plain()
    if lines := brackets.dissolve_unlabelled():
        raise Malformed(lines[0], "a bracket inside the tree has no label")
    if brackets.tail and all(map(str.isdecimal, brackets.words)):
        _move_words_to_leaves(brackets)
    words = [""] * len(brackets.words)
    for leaf, content in zip(brackets.leaves, brackets.words, strict=True):
        if not (match := _LEAF.fullmatch(content)):
            raise Malformed(brackets.line, f"expected position=word, found {content!r}")
        leaf.index = int(match[1])
        if leaf.index >= len(words):
            cause = f"position {leaf.index} in a tree of {len(words)} words; count from 0, no gaps"
            raise Malformed(brackets.line, cause)
        if words[leaf.index]:
            raise Malformed(brackets.line, f"two words are at position {leaf.index}")
        words[leaf.index] = unescape(match[2])
    for node in brackets.top.bottom_up():
        node.label = read_label(node.label)
    return brackets.to_tree(words).sort()


def _move_words_to_leaves(brackets: Brackets) -> None:
    words = brackets.tail.split(" ")
    if len(words) != len(brackets.leaves):
        raise Malformed(brackets.line, f"{len(brackets.leaves)} leaves for {len(words)} words")
    by_position = {str(position): word for position, word in enumerate(words)}
    brackets.words = [f"{leaf}={by_position.get(leaf, '?')}" for leaf in brackets.words]
    brackets.tail = ""
