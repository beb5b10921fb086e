"""Many trees as flat arrays, which is what the matcher reads.

A block has a column of numbers for each attribute, with a row for each node. The nodes of a tree
are in the order of `Node.walk`. Text is a number in the attribute's own table of strings, or 0 for
none. As bytes, a block is a header, a list of sections, and the sections: columns, then tables.
"""

import struct
import zlib
from collections.abc import Iterable
from typing import Any

from ..errors import TreebankError
from ..trees import Tree
from .flattening import CONFIDENCE_UNIT, SEPARATOR, flatten

LAYOUT_VERSION = 1
"""Raise it when the layout changes, or what a column says about a tree."""

TEXTS = ("label", "function", "full_label", "word", "lemma", "morph", "head")
NUMBERS = ("gaps", "spans", "length", "children", "confidence")
EDGES = ("edge_starts", "edge_child", "edge_parent", "edge_function")
"""The secondary edges, with a row for each. `edge_starts` is to them what `starts` is to nodes."""

_SHAPE = ("starts", "n_words", "root_added", "parent", "position")
_OPTIONAL = (*TEXTS, *NUMBERS, "head_position", "punctuation", *EDGES)
_SECTIONS = (*_SHAPE, *_OPTIONAL, *(f"{name} strings" for name in (*TEXTS, "edge_function")))
_MAGIC = b"TREEBLCK"
# In the machine's own byte order, like the columns: the other order reads as another version.
_HEADER = struct.Struct("=8sI")
_SECTION = struct.Struct("=III")  # bytes for each number (0 if left out), bytes in all, checksum
_FORMATS: dict[int, Any] = {1: "B", 2: "H", 4: "I"}


class Block:
    def __init__(self, sections: dict[str, memoryview], checksums: dict[str, int]) -> None:
        self._sections = sections
        self._unchecked = checksums
        self._tables: dict[str, bytes] = {}
        self._strings: dict[str, list[str]] = {}

    @classmethod
    def from_trees(cls, trees: Iterable[Tree], attributes: Iterable[str] = _OPTIONAL) -> "Block":
        sections, tables = flatten(trees, attributes)
        for name, table in tables.items():
            sections[f"{name} strings"] = memoryview(table)
        return cls(sections, {})

    @classmethod
    def from_bytes(cls, data: bytes | memoryview) -> "Block":
        """Nothing is copied, and a section's checksum is tried only when it is first read."""
        view = memoryview(data)
        at = _HEADER.size + len(_SECTIONS) * _SECTION.size
        if len(view) < _HEADER.size or view[: len(_MAGIC)] != _MAGIC:
            raise damaged("its header is missing")
        _, version = _HEADER.unpack_from(view)
        if version != LAYOUT_VERSION:
            raise TreebankError(f"a block of trees has layout {version}, not {LAYOUT_VERSION}")
        if len(view) < at:
            raise damaged("it is cut short")
        sections, checksums = {}, {}
        entries = _SECTION.iter_unpack(view[_HEADER.size : at])
        for name, (width, size, checksum) in zip(_SECTIONS, entries, strict=True):
            if not (width or size or checksum):
                continue
            if width not in _FORMATS or size % width or at + size > len(view):
                raise damaged(f"the section {name!r} does not fit")
            sections[name] = view[at : at + size].cast(_FORMATS[width])
            checksums[name] = checksum
            at += size
        if at != len(view):
            raise damaged("its size is wrong")
        return cls(sections, checksums)

    def to_bytes(self) -> bytes:
        entries, parts = [], []
        for name in _SECTIONS:
            if name in self._sections:
                part = self.column(name)
                entries.append(_SECTION.pack(part.itemsize, part.nbytes, _checksum(part)))
                parts.append(part)
            else:
                entries.append(_SECTION.pack(0, 0, 0))
        return b"".join([_HEADER.pack(_MAGIC, LAYOUT_VERSION), *entries, *parts])

    def __len__(self) -> int:
        return len(self.column("n_words"))

    @property
    def starts(self) -> memoryview:
        """The first row of each tree, and the number of rows."""
        return self.column("starts")

    def n_words(self, tree: int) -> int:
        return self.column("n_words")[tree]

    def column(self, name: str) -> memoryview:
        if name not in self._sections:
            raise TreebankError(f"a block of trees lacks the column {name!r}")
        section, expected = self._sections[name], self._unchecked.get(name)
        if expected is not None:
            if _checksum(section) != expected:
                raise damaged(f"the section {name!r} has changed")
            self._unchecked.pop(name, None)
        return section

    def strings(self, attribute: str) -> list[str]:
        """The distinct strings. A column has 1 for the first."""
        if attribute not in self._strings:
            self._strings[attribute] = list(map(decoded, self.encoded_strings(attribute)))
        return self._strings[attribute]

    def encoded_strings(self, attribute: str) -> list[bytes]:
        return self._table(attribute).split(SEPARATOR)[1:-1]

    def number(self, attribute: str, text: str) -> int:
        """What the column has for this string, or 0. The table is searched as it is stored."""
        table = self._table(attribute)
        at = table.find(SEPARATOR + text.encode("utf-8", "surrogatepass") + SEPARATOR)
        return table.count(SEPARATOR, 0, at + 1)

    def value(self, attribute: str, tree: int, node: int) -> str | float | None:
        number = self.column(attribute)[self.starts[tree] + node]
        if attribute in TEXTS:
            return self.strings(attribute)[number - 1] if number else None
        if attribute == "confidence":
            return round((number - 1) * CONFIDENCE_UNIT, 9) if number else None
        return number

    def _table(self, attribute: str) -> bytes:
        if attribute not in self._tables:
            name = f"{attribute} strings"
            self._tables[attribute] = bytes(self.column(name)) if name in self._sections else b""
        return self._tables[attribute]


def decoded(text: bytes) -> str:
    return text.decode("utf-8", "surrogatepass")


def damaged(cause: str) -> TreebankError:
    return TreebankError(f"a block of trees is damaged: {cause}")


def _checksum(section: memoryview) -> int:
    """It covers the width of the numbers too."""
    return zlib.crc32(section, section.itemsize)
