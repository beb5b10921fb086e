"""What matches are grouped by: an attribute of the match, or of a node that the pattern names."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..errors import PatternError
from .blocks import NUMBERS, TEXTS, Block
from .patterns import Pattern

FILE = "file"
ATTRIBUTES = (*TEXTS, "text", *NUMBERS)
"""`text` is all the words of a node. `morph.Case` is one feature of its morphology."""


class Key(NamedTuple):
    place: int
    """That of the node in a row of `Query.locate`."""
    attribute: str
    feature: str

    @property
    def columns(self) -> list[str]:
        return ["word" if self.attribute == "text" else self.attribute]

    def value(self, block: Block, match: Sequence[int]) -> str | float | None:
        tree, node = match[0], match[self.place]
        if node < 0:
            return None
        if self.attribute == "text":
            return _text(block, tree, node)
        value = block.value(self.attribute, tree, node)
        if self.feature and isinstance(value, str):
            found = re.search(rf"(?:^|\|){re.escape(self.feature)}=([^|]*)", value)
            return found[1] if found else None
        return value


def read_key(key: str, pattern: Pattern) -> Key:
    """A name alone stands for its node's text."""
    names = pattern.names
    name, _, rest = key.partition(".")
    if name in names:
        place, rest = 2 + names.index(name), rest or "text"
    else:
        place, rest = 1, key
    attribute, _, feature = rest.partition(".")
    if attribute in ATTRIBUTES and (attribute == "morph" or not feature):
        return Key(place, attribute, feature)
    named = ", ".join(names) or "none; write NP=object to name one"
    raise PatternError(
        f"cannot count by {key!r}. Write {FILE}, ATTRIBUTE or NAME.ATTRIBUTE. "
        f"The attributes are {', '.join(ATTRIBUTES)}. The pattern's names are: {named}."
    )


def _text(block: Block, tree: int, node: int) -> str:
    """The nodes below a node follow it, and none of them has a parent before it."""
    rows = slice(block.starts[tree], block.starts[tree + 1])
    parents, positions = block.column("parent")[rows], block.column("position")[rows]
    end = node + 1
    while end < len(parents) and parents[end] >= node:
        end += 1
    words: list[object] = []
    previous = 0
    for position, leaf in sorted((positions[n], n) for n in range(node, end) if positions[n]):
        if previous and position > previous + 1:
            words.append("...")
        words.append(block.value("word", tree, leaf))
        previous = position
    return " ".join(map(str, words))
