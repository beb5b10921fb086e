"""Adding trees to a `.corpus` file, and reading them."""

from __future__ import annotations

import hashlib
import os
import zlib
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from itertools import islice
from pathlib import Path
from sqlite3 import Connection
from typing import NamedTuple

from ..._util.atomic import atomic_file
from ...errors import TreebankError
from ...trees import Tree
from .database import Damaged, create_tables, transaction
from .files import COLUMNS, StoredFile, checked, read_files, record_file
from .packing import pack, unpack

_TREES_A_TRANSACTION = 200

_ENTRY = f"""
SELECT tree, {COLUMNS}
FROM sentences JOIN steps USING (number, step) JOIN files ON file = first
WHERE number = ?
"""


class SourceFile(NamedTuple):
    name: str
    trees: Iterable[Tree]
    path: str | None = None
    """What tells that two names are the same file. Text that was typed or piped in has none."""


class Entry(NamedTuple):
    number: int
    """Counted from 1 through the corpus. It never changes."""
    file: str
    place: int
    """Counted from 1 through the file."""
    tree: Tree

    @property
    def id(self) -> str:
        return self.tree.id or str(self.place)


class Corpus:
    """A `.corpus` file. It holds no connection, so threads can share it and none need close it."""

    def __init__(self, path: str | os.PathLike[str], name: str | None = None) -> None:
        self.path = Path(path)
        self.name = name or os.fspath(path)
        if not self.path.is_file():
            raise TreebankError(f"{self.name}: no such file")
        len(self)  # A file of the wrong kind is refused here, and not at its first use.

    @classmethod
    def create(cls, path: str | os.PathLike[str]) -> Corpus:
        """Open a corpus, after making an empty one if there is no such file."""
        if not os.path.exists(path):
            with atomic_file(path) as new:
                create_tables(new)
        return cls(path)

    @property
    def is_writable(self) -> bool:
        return os.access(self.path, os.W_OK) and os.access(self.path.resolve().parent, os.W_OK)

    def reading(self) -> AbstractContextManager[Connection]:
        return transaction(self.path, self.name, write=False)

    def writing(self) -> AbstractContextManager[Connection]:
        return transaction(self.path, self.name, write=True)

    def __len__(self) -> int:
        with self.reading() as database:
            return last_number(database)

    def files(self) -> list[StoredFile]:
        with self.reading() as database:
            return read_files(database, last_number(database))

    def trees(self, *, accepted: bool = False) -> Iterator[Tree]:
        """The current tree of each sentence, or of each accepted one."""
        return (entry.tree for entry in self.entries(accepted=accepted))

    def entries(
        self, numbers: Iterable[int] | None = None, *, accepted: bool = False
    ) -> Iterator[Entry]:
        """Like `trees`, with where they are from. `numbers` chooses the sentences."""
        if accepted:
            with self.reading() as database:
                rows = database.execute("SELECT number FROM sentences WHERE status = 'accepted'")
                chosen = {number for [number] in rows}
            numbers = sorted(chosen) if numbers is None else filter(chosen.__contains__, numbers)
        waiting = iter(range(1, len(self) + 1) if numbers is None else numbers)
        while batch := list(islice(waiting, _TREES_A_TRANSACTION)):
            with self.reading() as database:
                entries = [read_entry(database, number) for number in batch]
            yield from entries

    def source_files(self) -> Iterator[SourceFile]:
        """The current trees file by file, to add to another corpus."""
        for file in self.files():
            trees = (entry.tree for entry in self.entries(file.numbers))
            yield SourceFile(file.name, trees, file.path)

    def add(self, files: Iterable[SourceFile]) -> list[range]:
        """Append all of the files or none, and give the numbers of each one's sentences.

        A file that is there already is passed over, and one that has changed since is refused.
        """
        with self.writing() as database:
            return [_add_file(database, file) for file in files]


def doubt(tree: Tree) -> float | None:
    """The parser's probability that the weakest phrase is wrong, if it gave any."""
    confidences = [node.confidence for node in tree.phrases() if node.confidence is not None]
    if tree.status in ("partial", "flat"):
        return 1.0
    return 1.0 - float(min(confidences)) if confidences else None


def last_number(database: Connection) -> int:
    return database.execute("SELECT max(number) FROM sentences").fetchone()[0] or 0


def read_entry(database: Connection, number: int) -> Entry:
    row = database.execute(_ENTRY, [number]).fetchone() if 0 < number < 1 << 63 else None
    if row is not None:
        file = checked(row[1:])
        if number in file.numbers:
            return Entry(number, file.name, number - file.first + 1, unpack(row[0]))
    last = last_number(database)
    if 0 < number <= last:
        raise Damaged(f"sentence {number} is missing")
    raise TreebankError(f"there is no sentence {number}: the last is {last}")


def _add_file(database: Connection, file: SourceFile) -> range:
    first = last_number(database) + 1
    database.execute("SAVEPOINT file")
    digest, sentences, words = hashlib.sha256(), 0, 0
    for number, tree in enumerate(file.trees, first):
        packed = pack(tree)
        database.execute(
            "INSERT INTO sentences (number, file, doubt) VALUES (?, ?, ?)",
            [number, first, doubt(tree)],
        )
        database.execute("INSERT INTO steps VALUES (?, 0, ?, NULL)", [number, packed])
        digest.update(zlib.decompress(packed))  # Builds of zlib differ in what they write.
        sentences += 1
        words += len(tree)
    stored = StoredFile(file.name, first, sentences, words, file.path)
    if not sentences or not record_file(database, stored, digest.digest()):
        database.execute("ROLLBACK TO file")
    database.execute("RELEASE file")
    return range(first, last_number(database) + 1)
