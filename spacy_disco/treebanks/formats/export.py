"""The Negra export format (Brants 1997): a line for each word, then one for each phrase.

    #BOS 1
    word  lemma  tag    morph  function  parent  [function  parent]...
    #500  --     label  morph  function  parent  [function  parent]...
    #EOS 1

Version 3 has no lemmas, so its lines have an odd number of fields. Parent 0 is the root.
"""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple, cast

from ...trees import ROOT, Node, Tree
from ...trees.notation import RESERVED, escape, full_label, unescape
from ...trees.tree import Status
from ..io.encodings import split_lines
from .building import ABSENT, Malformed, Text, from_graph, optional
from .numbering import Numbering

FIRST_PHRASE = 500

_FIELD = re.compile(r"[^ \t]+")
_TABBED_FIELD = re.compile(r"[^ \t]+(?: [^ \t]+)*")
_NUMBER = re.compile(r"[0-9]{1,9}")
_PHRASE = re.compile(r"#([5-9][0-9]{2}|[1-9][0-9]{3,8})")
_KEYWORD = re.compile(r"[ \t]*#(BOS|EOS|BOT|EOT|FORMAT)(?:[ \t]+([^ \t]+)|[ \t]*$)")
_UNSAFE = re.compile(rf"{RESERVED}|^#(?=[0-9]{{3,}}$|[BE]O[ST]$|FORMAT$)|^%(?=%)")
# What the format has no column for goes at the start of the sentence's comment.
_NOTES = re.compile(r"(?:id=([^ ]+) ?)?(?:status=(partial|flat)\b ?)?(.*)")


class _Row(NamedTuple):
    line: int
    name: str
    lemma: str
    label: str
    morph: str
    edges: list[tuple[str, int]]


def read(text: Text) -> Iterator[Tree | Malformed]:
    version = None
    sentence: list[tuple[int, str]] = []
    ignoring = False  # Inside a table, or after a fault that has been reported.
    for number, line in enumerate(split_lines(text.blocks), 1):
        keyword, argument = match.groups() if (match := _KEYWORD.match(line)) else (None, None)
        if keyword == "BOS":
            if sentence:
                yield Malformed(sentence[0][0], "the sentence has no #EOS")
            sentence, ignoring = [(number, line)], False
        elif sentence and keyword != "EOS":
            sentence.append((number, line))
        elif sentence:
            try:
                yield _build(sentence, version)
            except Malformed as fault:
                yield fault
            sentence = []
        elif keyword == "FORMAT":
            version = {"3": 3, "4": 4}.get(argument or "")
        elif keyword in ("BOT", "EOT"):
            ignoring = keyword == "BOT"
        elif not _is_blank_or_comment(line):
            if not ignoring:
                yield Malformed(number, f"expected #BOS, found {line[:40]!r}")
            ignoring = keyword != "EOS"
    if sentence:
        yield Malformed(sentence[0][0], "the sentence has no #EOS; is the file cut short?")


def _build(sentence: list[tuple[int, str]], version: int | None) -> Tree:
    (start, header), *body = sentence
    rows = _parse_rows(body, version)
    length = _count_words(rows)
    if not length:
        raise Malformed(start, "the sentence has no words")

    nodes: dict[Node, _Row] = {}
    phrases: dict[int, Node] = {}
    for index, row in enumerate(rows):
        node = Node(unescape(row.label), index=index if index < length else -1)
        node.function, node.lemma, node.morph = map(_value, (row.edges[0][0], row.lemma, row.morph))
        nodes[node] = row
        if not node.is_leaf and phrases.setdefault(int(row.name[1:]), node) is not node:
            raise Malformed(row.line, f"two phrases have the number {row.name}")

    root = phrases[0] = Node(ROOT)
    parents = {}
    for node, row in nodes.items():
        for _, parent in row.edges:
            if parent not in phrases:
                raise Malformed(row.line, f"the parent #{parent} of {row.name!r} is missing")
        parents[node] = phrases[row.edges[0][1]]
        node.secondary = tuple((unescape(name), phrases[to]) for name, to in row.edges[1:])

    words = [unescape(row.name) for row in rows[:length]]
    tree = from_graph(root, words, {node: row.line for node, row in nodes.items()}, parents)
    _read_header(tree, header)
    return tree


def _parse_rows(body: list[tuple[int, str]], version: int | None) -> list[_Row]:
    """Where no `#FORMAT` gives the version, it is the one that fits most lines."""
    readings = [(number, line, _readings(number, line)) for number, line in body]
    version = version or max((4, 3), key=lambda v: sum(v in rows for _, _, rows in readings))
    rows = []
    for number, line, by_version in readings:
        if version in by_version:
            rows.append(by_version[version])
        elif not _is_blank_or_comment(line):
            expected = f"word, {'lemma, ' if version == 4 else ''}tag, morphology, function, parent"
            raise Malformed(number, f"expected {expected}; found {line[:60]!r}")
    return rows


def _readings(number: int, line: str) -> dict[int, _Row]:
    """A line by version. It can fit both, as a single space between tabs may be part of a word."""
    readings: dict[int, _Row] = {}
    for pattern in (_FIELD, _TABBED_FIELD) if " " in line else (_FIELD,):
        fields = pattern.findall(line)
        if "%%" in line:
            comments = (i for i, field in enumerate(fields) if i > 4 and field.startswith("%%"))
            del fields[next(comments, len(fields)) :]
        version = 4 - len(fields) % 2
        if version == 3:
            fields.insert(1, ABSENT)
        if len(fields) < 6 or not all(map(_NUMBER.fullmatch, fields[5::2])):
            continue
        name, lemma, label, morph = fields[:4]
        edges = [(fields[i], int(fields[i + 1])) for i in range(4, len(fields), 2)]
        # `%%` is a word, unless what follows only happens to end in a number.
        if not (name.startswith("%%") and 0 < edges[0][1] < FIRST_PHRASE):
            readings.setdefault(version, _Row(number, name, lemma, label, morph, edges))
    return readings


def _count_words(rows: list[_Row]) -> int:
    """Words come first. One may look like a phrase, as `#2019` does, but it has no children."""
    length = len(rows)
    while length and _PHRASE.fullmatch(rows[length - 1].name):
        length -= 1
    phrases = {f"#{parent}" for row in rows for _, parent in row.edges} | {f"#{FIRST_PHRASE}"}
    while length < len(rows) and rows[length].name not in phrases:
        length += 1
    return length


def _is_blank_or_comment(line: str) -> bool:
    return line.lstrip(" \t\x1a")[:2] in ("", "%%")


@lru_cache(maxsize=1 << 14)
def _value(field: str) -> str | None:
    return optional(field) and unescape(field)


def _read_header(tree: Tree, header: str) -> None:
    fields, _, comment = header.partition("%%")
    notes = _NOTES.match(comment.strip())
    assert notes
    tree.id = unescape(notes[1]) if notes[1] else next(iter(fields.split()[1:]), None)
    tree.status = cast(Status, notes[2] or "full")
    tree.comment = notes[3] or None


def write(trees: Iterable[Tree]) -> Iterator[str]:
    """Version 4. Other tools need unique sentence numbers, so other ids go in the comment."""
    numbering = Numbering()
    for tree in trees:
        number = numbering.take(int(tree.id) if tree.id and _NUMBER.fullmatch(tree.id) else None)
        yield "\n".join([_header(tree, number), *_rows(tree), f"#EOS {number}\n"])


def _header(tree: Tree, number: int) -> str:
    notes = [f"id={_field(tree.id)}"] if tree.id and tree.id != str(number) else []
    notes += [f"status={tree.status}"] if tree.status != "full" else []
    notes += (tree.comment or "").split()
    return f"#BOS {number} %% {' '.join(notes)}" if notes else f"#BOS {number}"


def _rows(tree: Tree) -> Iterator[str]:
    phrases = [node for node in _post_order(tree.root)[:-1] if node.children]
    numbers = {node: str(number) for number, node in enumerate(phrases, FIRST_PHRASE)}
    numbers[tree.root] = "0"
    parents = {child: node for node in numbers for child in node.children}
    for node in tree.leaves + phrases:
        name = _field(tree.words[node.index]) if node.is_leaf else f"#{numbers[node]}"
        fields = [name, *map(_field, (node.lemma, full_label(node), node.morph))]
        for function, parent in ((node.function, parents[node]), *node.secondary):
            fields += [_field(function), numbers[parent]]
        yield "\t".join(fields)


def _post_order(root: Node) -> list[Node]:
    """The order in which disco-dop numbers phrases, which makes files easy to compare."""
    nodes, stack = [], [root]
    while stack:
        nodes.append(stack.pop())
        stack += nodes[-1].children
    return nodes[::-1]


@lru_cache(maxsize=1 << 14)
def _field(value: str | None) -> str:
    return escape(value, _UNSAFE) if value else ABSENT
