"""disco-dop's discbracket: `(S (VP (NN 0=Pizza) (VB 2=essen)) (MD 1=will))`.

A tab and a comment may follow the tree. In an older form, the leaves hold only positions and
the tab is followed by the words.

With functions, a label is written `NP-SB`. Nothing in a file tells that from a label with a hyphen
in it, so it is a format of its own, which is never detected.
"""

import re
from collections.abc import Iterable, Iterator
from functools import partial

from ....trees import Node, Tree
from ....trees.notation import RESERVED, escape, full_label, to_discbracket, unescape
from ..building import Malformed, Text, optional
from .nesting import COMMENT, Brackets, outermost, read_brackets, read_label

WITH_FUNCTIONS = "discbracket-functions"

_LEAF = re.compile(r"([0-9]{1,9})=(.+)")
# `-NONE-`, `-LRB-` and the missing tag `--` are whole. Penn's `NP=2` has the function `=2`.
_CATEGORY = re.compile(r"-[A-Z]+-|--|.[^-=]*")
_LABEL = re.compile(rf"(?P<category>{_CATEGORY.pattern})(?:(?:-|(?==))(?P<function>.+))?")
_UNSAFE_IN_CATEGORY = re.compile(rf"[-=()]|{RESERVED}")
# A bracket after the tab would be read as more of the tree.
_UNSAFE_IN_COMMENT = re.compile(rf"^[() ]| \Z|(?! )(?:{RESERVED})")


def read(text: Text, functions: bool = False) -> Iterator[Tree | Malformed]:
    return read_brackets(text, partial(_build, functions), re.compile(COMMENT))


def write(trees: Iterable[Tree], functions: bool = False) -> Iterator[str]:
    """A tree without words stands for an empty line of a parser's input, and gives one."""
    for tree in trees:
        yield _line(tree, functions) + "\n" if tree.words else "\n"


def _line(tree: Tree, functions: bool) -> str:
    if functions:
        line = to_discbracket(tree, outermost(tree), _with_function)
    else:
        line = to_discbracket(tree, outermost(tree))
    if tree.comment:
        line += "\t" + escape(tree.comment, _UNSAFE_IN_COMMENT)
    return line


def _with_function(node: Node) -> str:
    label = full_label(node)
    if label[:1] == label[-1:] == "-" != label and _CATEGORY.fullmatch(label):
        category = label
    else:
        category = escape(label, _UNSAFE_IN_CATEGORY)
    if not node.function:
        return category
    separator = "" if node.function.startswith("=") else "-"
    return category + separator + escape(node.function)


def _build(functions: bool, brackets: Brackets) -> Tree:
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
        if functions and (parts := _LABEL.fullmatch(node.label)):
            node.label = parts["category"]
            node.function = optional(unescape(parts["function"] or ""))
        node.label = read_label(node.label)
    brackets.tail = unescape(brackets.tail)
    return brackets.to_tree(words).sort()


def _move_words_to_leaves(brackets: Brackets) -> None:
    words = brackets.tail.split(" ")
    if len(words) != len(brackets.leaves):
        raise Malformed(brackets.line, f"{len(brackets.leaves)} leaves for {len(words)} words")
    by_position = {str(position): word for position, word in enumerate(words)}
    brackets.words = [f"{leaf}={by_position.get(leaf, '?')}" for leaf in brackets.words]
    brackets.tail = ""
