"""The syntax that Penn brackets and discbracket share: `(label child...)` and `(tag word)`."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from ...trees import ROOT, Node, Tree
from ...trees.notation import unescape
from ..text import split_lines
from .building import ROOT_LABELS, Malformed, Text

# Only ASCII white space separates: CRAFT has no-break and thin spaces inside words.
_TOKEN = re.compile(
    r"\(\s*(?P<label>[^\s()]*)(?:\s+(?P<word>[^\s()]+)\s*\))?|(?P<close>\))|[^\s()]+", re.ASCII
)
_TAIL = re.compile(r" *\t(?![ \t]*[()])(.*)")
_COMMENTS = ("#", "%%", ";", "*x*", "\x1a")


@dataclass
class Brackets:
    """A tree as it was written: labels and words are still escaped, and leaves are in order."""

    top: Node
    line: int
    words: list[str] = field(default_factory=list)
    leaves: list[Node] = field(default_factory=list)
    tail: str = ""
    """What follows the tree after a tab."""

    def to_tree(self, words: list[str], comment: str | None) -> Tree:
        if self.top.is_leaf or self.top.label not in ROOT_LABELS:
            return Tree(Node(ROOT, [self.top]), words, comment=comment, root_added=True)
        self.top.label = ROOT
        return Tree(self.top, words, comment=comment)


def read_brackets(text: Text, build: Callable[[Brackets], Tree]) -> Iterator[Tree | Malformed]:
    for line, passage in _passages(split_lines(text.blocks)):
        try:
            yield from [build(brackets) for brackets in _parse(passage, line)]
        except Malformed as fault:
            yield fault


@lru_cache(maxsize=4096)
def read_label(label: str) -> str:
    """disco-dop writes the STTS tag `$(` as `$[`."""
    return "$(" if label == "$[" else unescape(label)


def outermost(tree: Tree) -> Node:
    """The node to write first: a root that the reader added is left out again."""
    children = tree.root.children
    return children[0] if tree.root_added and len(children) == 1 else tree.root


def _passages(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Cut a file where its layout starts a tree, so that a stray bracket spoils only one."""
    passage: list[str] = []
    start = margin = depth = 0
    is_indented = True
    for number, line in enumerate(lines, 1):
        content = line.strip(" \t")
        if not content or (depth <= 0 and content.startswith(_COMMENTS)):
            content = line = ""
        indent = len(line) - len(line.lstrip(" \t"))
        if passage and content.startswith("(") and indent <= margin:
            if depth <= 0 or (is_indented and "".join(passage).rstrip().endswith(")")):
                yield start, "\n".join(passage)
                passage = []
            else:
                is_indented = False
        if not passage:
            start, margin, depth, is_indented = number, indent, 0, True
        if passage or content:
            passage.append(line)
            depth += line.count("(") - line.count(")")
    if passage:
        yield start, "\n".join(passage)


def _parse(passage: str, first_line: int) -> Iterator[Brackets]:
    def line_at(offset: int) -> int:
        return first_line + passage.count("\n", 0, offset)

    open_nodes: list[Node] = []
    resume = 0
    for token in _TOKEN.finditer(passage):
        if token.start() < resume:
            continue
        label, word, close = token.groups()
        if label is not None:
            node = Node(label)
            if not open_nodes:
                brackets = Brackets(node, line_at(token.start()))
            elif label:
                open_nodes[-1].children.append(node)
            else:
                raise Malformed(line_at(token.start()), "a bracket inside the tree has no label")
            if word:
                node.index = len(brackets.words)
                brackets.words.append(word)
                brackets.leaves.append(node)
            else:
                open_nodes.append(node)
        elif not close:
            cause = f"expected (tag word), found {token[0][:40]!r} without a bracket of its own"
            raise Malformed(line_at(token.start()), cause)
        elif not open_nodes:
            raise Malformed(line_at(token.start()), "a stray closing bracket")
        elif not (node := open_nodes.pop()).children:
            raise Malformed(line_at(token.start()), f"the bracket ({node.label}) is empty")
        if not open_nodes:
            if tail := _TAIL.match(passage, token.end()):
                brackets.tail, resume = tail[1].strip(" \t"), tail.end()
            yield brackets
    if open_nodes:
        raise Malformed(brackets.line, "the tree that starts here lacks a closing bracket")
