"""Making a corpus, and bringing its index up to date."""

import os
from collections.abc import Iterable
from contextlib import suppress
from sqlite3 import Connection

from ..._util.memory import paused_collector
from ..._util.progress import Progress, silent
from ...errors import TreebankError
from ...treebanks.io.output import atomic_path
from ...treebanks.store import Corpus, Corrections, SourceFile
from .storage import (
    N_PARTS,
    NEW_WORDS,
    StoredBlock,
    Unusable,
    block_ranges,
    make_parts,
    split_strings,
    version,
    write_block,
)

_MOST_WORDS_KEPT = 500_000


def write_corpus(
    files: Iterable[SourceFile], path: str | os.PathLike[str], progress: Progress = silent
) -> Corpus:
    """A new corpus with its index. It takes the place of an old one only when it is complete."""
    _check_replaceable(path)
    with atomic_path(path) as new:
        corpus = Corpus.create(new)
        corpus.add(files)
        update_index(corpus, progress)
        _check_replaceable(path)
        # SQLite would play a dead writer's journal back into the new file.
        with suppress(FileNotFoundError):
            os.remove(f"{os.path.realpath(path)}-journal")
    return Corpus(path)


def update_index(corpus: Corpus, progress: Progress = silent) -> None:
    """Make the blocks that are absent, damaged or out of date. Others may work on meanwhile."""
    with corpus.writing() as database:
        others = "SELECT first FROM blocks WHERE version != ?"
        database.execute(f"DELETE FROM block_parts WHERE first IN ({others})", [version()])
        database.execute("DELETE FROM blocks WHERE version != ?", [version()])
    total = len(corpus)
    words: set[bytes] = set()
    for numbers in block_ranges(total):
        with corpus.reading() as database:
            parts = _sound_parts(database, numbers)
        if parts is None:
            parts = _make_block(corpus, numbers, words)
            progress("Indexing", numbers[-1], total)
        if len(words) < _MOST_WORDS_KEPT:
            words.update(split_strings(parts[NEW_WORDS]))


def _make_block(corpus: Corpus, numbers: range, earlier_words: set[bytes]) -> list[bytes]:
    """It is stored only if none of its trees has changed meanwhile."""
    with corpus.reading() as database:
        revisions = _revisions(database, numbers)
    with paused_collector():
        parts = make_parts([entry.tree for entry in corpus.entries(numbers)], earlier_words)
    with corpus.writing() as database:
        if _revisions(database, numbers) == revisions:
            write_block(database, numbers, parts)
    return parts


def _sound_parts(database: Connection, numbers: range) -> list[bytes] | None:
    try:
        block = StoredBlock(database, numbers)
        return None if block.outdated else list(map(block.part, range(N_PARTS)))
    except Unusable:
        return None


def _revisions(database: Connection, numbers: range) -> int:
    """A number that grows with every change to a tree of these sentences."""
    query = "SELECT sum(revision) FROM sentences WHERE number BETWEEN ? AND ?"
    return database.execute(query, [numbers[0], numbers[-1]]).fetchone()[0]


def _check_replaceable(path: str | os.PathLike[str]) -> None:
    """What can be made again from treebanks may go. Nothing else may."""
    if not os.path.isfile(path) or not os.path.getsize(path):
        return
    try:
        has_work = Corrections(Corpus(path)).has_work()
    except TreebankError as error:
        raise TreebankError(f"{error}. To replace the file, delete it first") from None
    if has_work:
        raise TreebankError(
            f"{path}: has corrections, which would be lost. "
            "Add to it with `index --append`, or name another file"
        )
