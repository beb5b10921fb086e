"""The syntax that all bracket formats share: `(label child...)` and `(tag word)`."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import accumulate, pairwise

from ....trees import ROOT, Node, Tree
from ....trees.notation import escape, unescape
from ...io.encodings import split_lines
from ..building import ROOT_LABELS, FailedParse, Malformed, Text
from .embedded import cut_at_markup
from .passages import OPENERS, Passage, opening, passages

COMMENT = r"\A(?:#|%%|;|\*x\*|//|\x1a).*"

# Only ASCII white space separates: CRAFT has no-break and thin spaces inside words.
_TOKEN = re.compile(
    r"""\ ?(?: \(\s*(?P<label>[^\s()]*) (?:\s+(?P<word>[^\s()]+)\s*\))?
             | (?P<other>\) | [^\s()]+) )
        | (?<=\))\ *\t(?![ \t]*[()])(?P<tail>.+)""",
    re.ASCII | re.VERBOSE,
)
_FAILED_PARSE = re.compile(rf"\(\s*(?:{'|'.join(OPENERS)})\s*(?:\(\s*\)\s*)?\)\s*(?:\t.*)?")
# Brackets that some parsers leave in a word or tag. Each is tried on a tree that fails without.
_UNESCAPED = [
    re.compile(r"\\(?P<text>[()])"),
    re.compile(
        r"""(?<=\()(?P<tag>\$\(|[()](?=\ [()]\)))           # ($( -)  and  (( ()
        | (?<=[^\s)]\ )(?<!COMMENT\ )                       # which Greynir leaves empty
          (?P<text>(?:[0-9]+=)?[()]            # (-LRB- ()  and  (-RRB- ))
        | [^\s()]+\([^\s()]*\)[^\s()]*)(?=\))               # (NN friend(s))
        """,
        re.VERBOSE,
    ),
]


@dataclass
class Brackets:
    """A tree as it was written: labels and words are still escaped, and leaves are in order."""

    top: Node
    line: int
    id: str | None = None
    words: list[str] = field(default_factory=list)
    leaves: list[Node] = field(default_factory=list)
    oddities: dict[Node, int] = field(default_factory=dict)
    """The lines of empty brackets, and of words and inner brackets that have no label."""
    tail: str = ""
    """What follows the tree after a tab."""

    def require_plain(self, advice: str = "") -> None:
        """Raise at the first bracket that is neither a phrase nor a tag with its word."""
        for node in self.top.walk() if self.oddities else ():
            line = self.oddities.get(node, self.line)
            if node.is_leaf and not node.label:
                word = self.words[node.index][:40]
                cause = f"expected (tag word), found {word!r} without a bracket of its own"
                raise Malformed(line, cause + advice)
            if not (node.is_leaf or node.children):
                raise Malformed(line, f"the bracket ({node.label}) is empty{advice}")

    def dissolve_unlabelled(self) -> list[int]:
        """Put the children of each inner bracket without a label in its place. Gives the lines."""
        lines = []
        for node in self.top.bottom_up() if self.oddities else ():
            lines += [self.oddities[child] for child in node.children if not child.label]
            node.children = [
                kept
                for child in node.children
                for kept in ([child] if child.label else child.children)
            ]
        return sorted(lines)

    def to_tree(self, words: list[str]) -> Tree:
        is_added = self.top.is_leaf or self.top.label not in OPENERS
        root = Node(ROOT, [self.top]) if is_added else self.top
        # The Berkeley parser puts a root of its own around that of its treebank.
        while len(root.children) == 1 and _is_root(root.children[0]):
            root = root.children[0]
        root.label = ROOT
        return Tree(root, words, self.id, self.tail or None, root_added=is_added)


Build = Callable[[Brackets], Tree | None]
"""Gives None for brackets that hold no sentence."""


def read_brackets(
    text: Text, build: Build, between: re.Pattern[str], has_markup: bool = False
) -> Iterator[Tree | Malformed]:
    lines: Iterator[tuple[int, str]] = enumerate(split_lines(text.blocks), text.first_line)
    if has_markup:
        lines = cut_at_markup(lines)
    for passage in passages(lines, between):
        results = _read(passage, build)
        if any(isinstance(result, Malformed) for result in results):
            results = [result for piece in _pieces(passage) for result in _retry(piece, build)]
        yield from results


@lru_cache(maxsize=4096)
def read_label(label: str) -> str:
    """disco-dop writes the STTS tag `$(` as `$[`, and Negra's brackets as `$*LRB*`."""
    return "$(" if label in ("$[", "$*LRB*") else unescape(label)


def outermost(tree: Tree) -> Node:
    """The node to write first: a root that the reader added is left out again."""
    children = tree.root.children
    return children[0] if tree.root_added and len(children) == 1 else tree.root


def _is_root(node: Node) -> bool:
    return node.label in ROOT_LABELS and not (node.is_leaf or node.function)


def _read(passage: Passage, build: Build) -> list[Tree | Malformed]:
    if _FAILED_PARSE.fullmatch(passage.text):
        return [FailedParse(passage.line, "the tree has no words, as when a parser has failed")]
    try:
        found = _parse(passage)
    except Malformed as fault:
        fault.lines = range(passage.line, passage.line + passage.text.count("\n") + 1)
        return [fault]
    results: list[Tree | Malformed] = []
    for brackets in found:
        try:
            if (tree := build(brackets)) is not None:
                results.append(tree)
        except Malformed as fault:
            results.append(fault)
    return results


def _retry(passage: Passage, build: Build) -> list[Tree | Malformed]:
    """Read brackets as parts of words where that mends a tree. Otherwise its fault stands."""

    def hide(match: re.Match[str]) -> str:
        return escape(match["text"] or match["tag"])

    variants = (pattern.sub(hide, passage.text) for pattern in _UNESCAPED)
    as_written = _read(passage, build)
    if not any(type(result) is Malformed for result in as_written):
        return as_written
    for variant in variants:
        results = _read(passage._replace(text=variant), build)
        # Taking a bracket for a word must not break one tree into several.
        if len(results) == 1 and isinstance(results[0], Tree):
            return results
    return as_written


def _pieces(passage: Passage) -> Iterator[Passage]:
    """Trees that share a line can be told apart if each starts with the same root."""
    first = _TOKEN.match(passage.text)
    if not first or first["label"] not in OPENERS:
        yield passage
        return
    line, id = passage.line, passage.id
    start = re.escape(opening(passage.text))
    for text in re.split(rf"(?:(?<=\))|(?<=\)[ \t]))(?={start}[\s(=-])", passage.text):
        yield Passage(line, text, id)
        line, id = line + text.count("\n"), None


def _parse(passage: Passage) -> list[Brackets]:
    token_lines: list[int] = []

    def line_of(place: int) -> int:
        """The lines of the tokens are seldom wanted, and slow to find."""
        if not token_lines:
            starts = [token.start() for token in _TOKEN.finditer(passage.text)]
            breaks = (passage.text.count("\n", *stretch) for stretch in pairwise(starts))
            token_lines.extend(accumulate(breaks, initial=passage.line))
        return token_lines[place]

    found: list[Brackets] = []
    words: list[str] = []
    leaves: list[Node] = []
    open_nodes: list[Node] = []
    for place, (label, word, other, tail) in enumerate(_TOKEN.findall(passage.text)):
        if other == ")":
            if not open_nodes:
                raise Malformed(line_of(place), "a stray closing bracket")
            if not (node := open_nodes.pop()).children:
                found[-1].oddities[node] = line_of(place)
            continue
        if tail:
            if open_nodes:
                break
            found[-1].tail = tail.strip(" \t")
            continue
        node = Node(label, [])
        if open_nodes:
            open_nodes[-1].children.append(node)
            if not label:
                found[-1].oddities[node] = line_of(place)
        elif other:
            raise Malformed(line_of(place), f"expected a tree, found {other[:40]!r}")
        else:
            found.append(
                Brackets(node, line_of(place))
                if found
                else Brackets(node, passage.line, passage.id)
            )
            words, leaves = found[-1].words, found[-1].leaves
        if word or other:
            node.index = len(words)
            words.append(word or other)
            leaves.append(node)
        else:
            open_nodes.append(node)
    if open_nodes:
        raise Malformed(found[-1].line, "the tree that starts here lacks a closing bracket")
    return found
