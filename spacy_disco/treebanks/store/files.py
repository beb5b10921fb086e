"""The table of a corpus's files. Each row has a checksum, as hits and counts go by it."""

import logging
import zlib
from itertools import count
from sqlite3 import Connection
from typing import NamedTuple

from ...errors import TreebankError
from .database import Damaged

COLUMNS = "name, first, sentences, words, path, checksum"

logger = logging.getLogger(__name__)


class StoredFile(NamedTuple):
    name: str
    first: int
    """The number of its first sentence."""
    sentences: int
    words: int
    path: str | None = None

    @property
    def numbers(self) -> range:
        return range(self.first, self.first + self.sentences)


def checked(row: tuple) -> StoredFile:
    """The file for a row of `COLUMNS`."""
    file = StoredFile(*row[:-1])
    if _checksum(file) != row[-1]:
        raise Damaged("its list of files has changed")
    return file


def read_files(database: Connection, last: int) -> list[StoredFile]:
    """`last` is the number of the last sentence."""
    files = list(map(checked, database.execute(f"SELECT {COLUMNS} FROM files ORDER BY first")))
    if sum(file.sentences for file in files) != last:
        raise Damaged("its files and its sentences do not agree")
    return files


def record_file(database: Connection, file: StoredFile, digest: bytes) -> bool:
    """Add a row, unless the file is there already. `digest` is that of its trees."""
    file = file._replace(name=_storable(file.name), path=file.path and _storable(file.path))
    if not _is_new(database, file, digest):
        return False
    file = file._replace(name=_free_name(database, file.name))
    database.execute(
        f"INSERT INTO files ({COLUMNS}, digest) VALUES (?, ?, ?, ?, ?, ?, ?)",
        [*file, _checksum(file), digest],
    )
    return True


def _checksum(file: StoredFile) -> int:
    return zlib.crc32("\0".join(map(str, file)).encode())


def _is_new(database: Connection, file: StoredFile, digest: bytes) -> bool:
    twins = database.execute("SELECT name, path FROM files WHERE digest = ?", [digest]).fetchall()
    for name, path in twins:
        is_numbered = not path and name.startswith(f"{file.name} (")
        if name == file.name or is_numbered or (path and path == file.path):
            logger.warning("%s: passed over, as it is in the corpus already", file.name)
            return False
    if database.execute("SELECT 1 FROM files WHERE path = ?", [file.path]).fetchone():
        raise TreebankError(
            f"{file.name}: is in the corpus already, with other trees; index all files anew"
        )
    if twins:
        logger.warning("%s: has the same trees as %s, and both count", file.name, twins[0][0])
    return True


def _free_name(database: Connection, wanted: str) -> str:
    name, numbers = wanted, count(2)
    while database.execute("SELECT 1 FROM files WHERE name = ?", [name]).fetchone():
        name = f"{wanted} ({next(numbers)})"
    return name


def _storable(name: str) -> str:
    """A file's name need not be Unicode."""
    return name.encode(errors="backslashreplace").decode()
