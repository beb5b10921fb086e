"""A block of the index in the corpus's tables.

Each block has a fixed range of sentences. Its parts are the buckets of postings, the number of
words in each tree, the labels that occur, the flat trees, and two lists of strings for the sieve.
"""

import json
import sys
import zlib
from array import array
from collections.abc import Container, Sequence
from functools import cache
from importlib import metadata
from sqlite3 import Connection

from ...trees import Tree
from ..batches import count_words
from ..blocks import LAYOUT_VERSION, Block
from ..flattening import SEPARATOR
from .postings import BUCKETS, TREE_BITS, make_buckets

BLOCK_SIZE = 1 << TREE_BITS
INDEX_VERSION = 1

N_PARTS = BUCKETS + 5
WORDS, LABELS, TREES, NEW_WORDS, FULL_LABELS = range(BUCKETS, N_PARTS)


class Unusable(Exception):
    """A block is absent, damaged, or from another release. Its trees have to be read instead."""


@cache
def release() -> str:
    """Another release may find other heads or other punctuation in the same trees."""
    try:
        return metadata.version("spacy-disco")
    except metadata.PackageNotFoundError:
        return "unknown"


def version() -> str:
    return f"{INDEX_VERSION} {LAYOUT_VERSION} {BLOCK_SIZE} {sys.byteorder} {release()}"


def block_ranges(last: int, after: int = 0) -> list[range]:
    """The sentences of each block, from the block that has the sentence `after + 1`."""
    firsts = range(after - after % BLOCK_SIZE + 1, last + 1, BLOCK_SIZE)
    return [range(first, min(first + BLOCK_SIZE, last + 1)) for first in firsts]


def make_parts(trees: Sequence[Tree], earlier: Container[bytes]) -> list[bytes]:
    """`earlier` has words of the blocks before this one, and need not have them all."""
    block = Block.from_trees(trees)
    words = array("I", map(count_words, trees))
    labels = json.dumps(list(map(sorted, labels_of(trees))))
    new_words = [word for word in block.encoded_strings("word") if word not in earlier]
    return [
        *make_buckets(block),
        words.tobytes(),
        labels.encode(),
        block.to_bytes(),
        _joined(new_words),
        _joined(block.encoded_strings("full_label")),
    ]


def split_strings(part: bytes) -> list[bytes]:
    return part.split(SEPARATOR)[:-1]


def _joined(strings: list[bytes]) -> bytes:
    return SEPARATOR.join([*strings, b""])


def labels_of(trees: Sequence[Tree]) -> tuple[set[str], set[str], set[str]]:
    """The labels of phrases, the tags, and the functions."""
    nodes = [node for tree in trees for node in tree.root.bottom_up()[:-1]]
    return (
        {node.label for node in nodes if node.children},
        {node.label for node in nodes if not node.children},
        {node.function for node in nodes if node.function},
    )


def write_block(database: Connection, numbers: range, parts: Sequence[bytes]) -> None:
    first = numbers.start
    database.execute("DELETE FROM block_parts WHERE first = ?", [first])
    database.execute("REPLACE INTO blocks VALUES (?, ?, ?)", [first, len(numbers), version()])
    rows = ((first, part, zlib.crc32(content), content) for part, content in enumerate(parts))
    database.executemany("INSERT INTO block_parts VALUES (?, ?, ?, ?)", rows)
    database.execute("DELETE FROM changed WHERE number BETWEEN ? AND ?", [first, numbers[-1]])


class StoredBlock:
    """What the index has of these sentences, during one transaction."""

    def __init__(self, database: Connection, numbers: range) -> None:
        self._database, self._first = database, numbers.start
        row = database.execute(
            "SELECT size FROM blocks WHERE first = ? AND version = ?", [self._first, version()]
        ).fetchone()
        if row is None:
            raise Unusable
        changed = database.execute(
            "SELECT number FROM changed WHERE number BETWEEN ? AND ?", [self._first, numbers[-1]]
        )
        self.size: int = row[0]
        self.outdated = sorted({*(number for [number] in changed), *numbers[self.size :]})
        """The sentences that were corrected or added after the block was made."""

    def part(self, part: int) -> bytes:
        row = self._database.execute(
            "SELECT checksum, content FROM block_parts WHERE first = ? AND part = ?",
            [self._first, part],
        ).fetchone()
        if row is None or not isinstance(row[1], bytes) or zlib.crc32(row[1]) != row[0]:
            raise Unusable
        return row[1]

    def strings(self, part: int) -> list[bytes]:
        return split_strings(self.part(part))
