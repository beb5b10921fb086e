"""JSON, which is an array with a sentence on each line, and JSON Lines, which has no array."""

import json
from collections.abc import Iterable, Iterator

from ...errors import TreebankError
from ...trees import Tree
from .building import Malformed, Text
from .json_values import Value, read_values

_FIRST_KEYS = ("id", "source", "comment", "status", "tokens", "constituents")
"""A sentence starts with one of these, and a token or phrase does not."""


def read(text: Text) -> Iterator[Tree | Malformed]:
    """Either of the two, however another program has indented it."""
    for value in read_values(text.blocks, first_keys=_FIRST_KEYS):
        yield _build(value) if isinstance(value, Value) else value


def write(trees: Iterable[Tree]) -> Iterator[str]:
    yield "["
    for place, tree in enumerate(trees):
        yield f"{',' if place else ''}\n{_dumped(tree)}"
    yield "\n]\n"


def write_lines(trees: Iterable[Tree]) -> Iterator[str]:
    for tree in trees:
        yield _dumped(tree) + "\n"


def _build(value: Value) -> Tree | Malformed:
    try:
        return Tree.from_dict(value.data)
    except TreebankError as error:
        return Malformed(value.line, str(error))


def _dumped(tree: Tree) -> str:
    line = json.dumps(tree.to_dict(), ensure_ascii=False)
    # Some readers end a line at these too.
    for separator in "\x85\u2028\u2029":
        line = line.replace(separator, f"\\u{ord(separator):04x}")
    return line
