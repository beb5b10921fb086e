"""The tables of a `.corpus` file, and transactions on them.

The file keeps SQLite's rollback journal. A write-ahead log would need files beside it even for
reading. In return a reader holds writers up, so nobody reads for long in one transaction.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ...errors import TreebankError

MAGIC = b"SQLite format 3\0"
APPLICATION_ID = int.from_bytes(b"DSCO", "big")
FORMAT_VERSION = 1

_PATIENCE = 30
"""The seconds to wait for another program's transaction."""

_SCHEMA = f"""
PRAGMA page_size = 16384;
BEGIN;
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};

-- A file's sentences have consecutive numbers. Text that was typed in has no path.
CREATE TABLE files (
    first INTEGER PRIMARY KEY,
    name TEXT NOT NULL UNIQUE,
    path TEXT,
    digest BLOB NOT NULL,
    sentences INTEGER NOT NULL,
    words INTEGER NOT NULL,
    checksum INTEGER NOT NULL
);
CREATE INDEX files_by_path ON files (path);
CREATE INDEX files_by_digest ON files (digest);

CREATE TABLE sentences (
    number INTEGER PRIMARY KEY,
    file INTEGER NOT NULL REFERENCES files,
    doubt REAL,
    status TEXT NOT NULL DEFAULT 'open',
    revision INTEGER NOT NULL DEFAULT 0,
    step INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX queue ON sentences (status, doubt DESC);

-- Step 0 is the original. A sentence's own `step` is its current tree, and later ones are undone.
-- `edit` is the editor's JSON, such as required phrases. It is NULL for a parser's tree.
CREATE TABLE steps (
    number INTEGER NOT NULL REFERENCES sentences,
    step INTEGER NOT NULL,
    tree BLOB NOT NULL,
    edit TEXT,
    PRIMARY KEY (number, step)
);

-- The search index, which can be made again from the trees. It has a version of its own.
CREATE TABLE blocks (
    first INTEGER PRIMARY KEY,
    size INTEGER NOT NULL,
    version TEXT NOT NULL
);
CREATE TABLE block_parts (
    first INTEGER NOT NULL REFERENCES blocks,
    part INTEGER NOT NULL,
    checksum INTEGER NOT NULL,
    content BLOB NOT NULL,
    PRIMARY KEY (first, part)
);
-- The sentences whose trees have changed since their block was made.
CREATE TABLE changed (number INTEGER PRIMARY KEY);
COMMIT;
"""


class Damaged(Exception):
    """Raised in a transaction, which then names the file."""


def create_tables(path: Path) -> None:
    with _reporting(str(path)), closing(sqlite3.connect(path)) as database:
        database.executescript(_SCHEMA)


@contextmanager
def transaction(path: Path, name: str, *, write: bool) -> Iterator[sqlite3.Connection]:
    """All of the block or none of it, on a connection of its own. Errors call the file `name`."""
    # Even a reader asks to write, to roll back what a killed writer left. SQLite settles for less.
    address = f"{path.absolute().as_uri()}?mode=rw"
    with (
        _reporting(name),
        closing(sqlite3.connect(address, _PATIENCE, isolation_level=None, uri=True)) as database,
    ):
        database.execute("BEGIN IMMEDIATE" if write else "BEGIN")
        _check_format(database, name)
        yield database
        database.execute("COMMIT")


def _check_format(database: sqlite3.Connection, name: str) -> None:
    [application] = database.execute("PRAGMA application_id").fetchone()
    [version] = database.execute("PRAGMA user_version").fetchone()
    if application != APPLICATION_ID:
        raise TreebankError(f"{name}: is not a corpus that `spacy-disco index` wrote")
    if version > FORMAT_VERSION:
        raise TreebankError(
            f"{name}: is in format {version}, from a newer spacy-disco; upgrade to read it"
        )


@contextmanager
def _reporting(name: str) -> Iterator[None]:
    try:
        yield
    except (sqlite3.DatabaseError, Damaged) as error:
        raise TreebankError(f"{name}: {_explained(str(error))}") from None


def _explained(message: str) -> str:
    """Python has SQLite's error codes only from 3.11 on."""
    if "not a database" in message:
        return "is not a corpus that `spacy-disco index` wrote"
    if "locked" in message:
        return "another program is busy with it; try again when that has finished"
    if "readonly" in message:
        return "needs to be written to, but it or its folder is read-only"
    if any(cause in message for cause in ("unable to open", "is full", "I/O")):
        return message
    return f"is damaged ({message}); restore a copy, or index the treebanks again"
