"""What matches are grouped by: an attribute of the match, or of a node that the pattern names."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ..errors import PatternError
from .attributes import feature_values
from .blocks import NUMBERS, TEXTS, Block
from .patterns import Pattern

FILE, SOURCE = "file", "source"
ATTRIBUTES = (*TEXTS, "text", *NUMBERS)
"""`text` is all the words of a node. `morph.Case` is one feature of its morphology."""


class Key(NamedTuple):
    place: int
    """That of the node in a row of `Query.locate`."""
    attribute: str
    feature: str

    @property
    def columns(self) -> list[str]:
        return ["word", "punctuation"] if self.attribute == "text" else [self.attribute]

    def value(self, block: Block, match: Sequence[int]) -> str | float | None:
        tree, node = match[0], match[self.place]
        if node < 0:
            return None
        if self.attribute == "text":
            return _text(block, tree, node)
        value = block.value(self.attribute, tree, node)
        if self.feature and isinstance(value, str):
            return ",".join(feature_values(self.feature, value)) or None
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
        f"cannot count by {key!r}. Write {FILE}, {SOURCE}, ATTRIBUTE or NAME.ATTRIBUTE. "
        f"The attributes are {', '.join(ATTRIBUTES)}. The pattern's names are: {named}."
    )


def _text(block: Block, tree: int, node: int) -> str:
    """The nodes below a node follow it, and none of them has a parent before it."""
    rows = slice(block.starts[tree], block.starts[tree + 1])
    parents, positions = block.column("parent")[rows], block.column("position")[rows]
    end = node + 1
    while end < len(parents) and parents[end] >= node:
        end += 1
    leaves = {position: leaf for leaf, position in enumerate(positions) if position}
    own = sorted(filter(None, positions[node:end]))
    punctuation = block.column("punctuation")[rows]
    words = [block.value("word", tree, leaves[own[0]])]
    for previous, position in pairwise(own):
        gap = [leaves[between] for between in range(previous + 1, position)]
        if not all(punctuation[leaf] for leaf in gap):
            words.append("...")
            gap = []
        words += [block.value("word", tree, leaf) for leaf in [*gap, leaves[position]]]
    return " ".join(map(str, words))
