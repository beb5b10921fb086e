"""Correcting the trees of a corpus: their history, their status, and the queue.

Each change names the revision that it was made from, and is refused if there is a later one.
"""

import json
from collections.abc import Iterable, Mapping
from sqlite3 import Connection
from typing import Any, Literal, NamedTuple, get_args

from ...errors import TreebankError
from ...trees import Tree
from .corpus import Corpus, doubt, read_entry
from .packing import pack, unpack

Status = Literal["open", "accepted", "skipped"]

_STATE = """
SELECT status, revision, doubt, step, edit FROM sentences JOIN steps USING (number, step)
WHERE number = ?
"""
_UNTOUCHED = """
SELECT number FROM sentences WHERE status = 'open' AND NOT EXISTS (
    SELECT 1 FROM steps WHERE steps.number = sentences.number AND step > 0 AND edit IS NOT NULL
)
"""
_SET_DOUBT = "UPDATE sentences SET doubt = ? WHERE number = ?"
_QUEUE = """
SELECT number, doubt FROM sentences WHERE status = ? ORDER BY doubt DESC, number LIMIT ? OFFSET ?
"""


class Sentence(NamedTuple):
    number: int
    file: str
    id: str
    tree: Tree
    original: Tree
    status: Status
    revision: int
    doubt: float | None
    notes: Any
    """The JSON value that the editor saved with this tree, such as the required phrases."""
    step: int
    """The number of changes that lead from the original to this tree."""
    can_redo: bool

    @property
    def can_undo(self) -> bool:
        return self.step > 0 or self.status != "open"


class Queued(NamedTuple):
    number: int
    file: str
    id: str
    words: list[str]
    doubt: float | None
    status: Status


class Conflict(TreebankError):
    """The sentence has changed since it was read. `current` is what it is now."""

    def __init__(self, current: Sentence) -> None:
        super().__init__(f"sentence {current.number} has been changed elsewhere; load it again")
        self.current = current


class Corrections:
    """Each change is on disk when it returns. A change to a tree opens its sentence again."""

    def __init__(self, corpus: Corpus) -> None:
        self.corpus = corpus

    def sentence(self, number: int) -> Sentence:
        with self.corpus.reading() as database:
            return _read(database, number)

    def save(self, number: int, revision: int, tree: Tree, notes: Any = None) -> Sentence:
        """Make this the current tree, as one step to undo. What was undone is forgotten."""
        with self.corpus.writing() as database:
            old = _read_at(database, number, revision)
            return _write_step(database, old, old.step + 1, tree, json.dumps(notes))

    def undo(self, number: int, revision: int) -> Sentence:
        """Open a sentence that was accepted or skipped, or else go back one step."""
        with self.corpus.writing() as database:
            old = _read_at(database, number, revision)
            if old.status != "open":
                return _go_to(database, number, old.step)
            return _go_to(database, number, old.step - 1) if old.can_undo else old

    def redo(self, number: int, revision: int) -> Sentence:
        with self.corpus.writing() as database:
            old = _read_at(database, number, revision)
            return _go_to(database, number, old.step + 1) if old.can_redo else old

    def set_status(self, number: int, revision: int, status: Status) -> Sentence:
        if status not in get_args(Status):
            raise TreebankError(f"a sentence cannot have the status {status!r}")
        with self.corpus.writing() as database:
            _read_at(database, number, revision)
            database.execute(
                "UPDATE sentences SET status = ?, revision = revision + 1 WHERE number = ?",
                [status, number],
            )
            return _read(database, number)

    def queue(self, limit: int = 50, offset: int = 0, status: Status = "open") -> list[Queued]:
        """The most doubtful first, and last those of which the parser has said nothing."""
        queued = []
        with self.corpus.reading() as database:
            for number, value in database.execute(_QUEUE, [status, limit, offset]).fetchall():
                entry = read_entry(database, number)
                queued.append(Queued(number, entry.file, entry.id, entry.tree.words, value, status))
        return queued

    def rank(self, doubts: Mapping[int, float | None] | Iterable[tuple[int, float | None]]) -> None:
        """Give sentences a new doubt. That is no revision, so it disturbs no open editor."""
        rows = [
            (None if value is None else float(value), number)
            for number, value in dict(doubts).items()
        ]
        with self.corpus.writing() as database:
            database.executemany(_SET_DOUBT, rows)

    def untouched(self) -> list[int]:
        """The open sentences that nobody has edited."""
        with self.corpus.reading() as database:
            return sorted(number for [number] in database.execute(_UNTOUCHED))

    def replace_untouched(self, trees: Mapping[int, Tree]) -> list[int]:
        """Give sentences a newer parser's tree and doubt, and tell which were still untouched."""
        replaced = []
        with self.corpus.writing() as database:
            for number, tree in trees.items():
                if database.execute(f"{_UNTOUCHED} AND number = ?", [number]).fetchone():
                    _write_step(database, _read(database, number), 1, tree, None)
                    database.execute(_SET_DOUBT, [doubt(tree), number])
                    replaced.append(number)
        return replaced

    def has_work(self) -> bool:
        """Whether some sentence has been edited or given a status."""
        with self.corpus.reading() as database:
            return bool(database.execute("SELECT max(revision) FROM sentences").fetchone()[0])

    def progress(self) -> dict[str, int]:
        """The number of sentences with each status."""
        with self.corpus.reading() as database:
            rows = database.execute("SELECT status, count(*) FROM sentences GROUP BY status")
            return dict.fromkeys(get_args(Status), 0) | dict(rows)


def _read(database: Connection, number: int) -> Sentence:
    entry = read_entry(database, number)
    status, revision, value, step, notes = database.execute(_STATE, [number]).fetchone()
    tree_at = "SELECT tree FROM steps WHERE number = ? AND step = ?"
    [original] = database.execute(tree_at, [number, 0]).fetchone()
    return Sentence(
        number=number,
        file=entry.file,
        id=entry.id,
        tree=entry.tree,
        original=unpack(original),
        status=status,
        revision=revision,
        doubt=value,
        notes=json.loads(notes or "null"),
        step=step,
        can_redo=database.execute(tree_at, [number, step + 1]).fetchone() is not None,
    )


def _read_at(database: Connection, number: int, revision: int) -> Sentence:
    sentence = _read(database, number)
    if sentence.revision != revision:
        raise Conflict(sentence)
    return sentence


def _write_step(
    database: Connection, old: Sentence, step: int, tree: Tree, edit: str | None
) -> Sentence:
    if tree.words != old.tree.words:
        raise TreebankError(f"a correction cannot change the words of sentence {old.number}")
    database.execute("DELETE FROM steps WHERE number = ? AND step >= ?", [old.number, step])
    database.execute("INSERT INTO steps VALUES (?, ?, ?, ?)", [old.number, step, pack(tree), edit])
    return _go_to(database, old.number, step)


def _go_to(database: Connection, number: int, step: int) -> Sentence:
    database.execute(
        "UPDATE sentences SET step = ?, status = 'open', revision = revision + 1 WHERE number = ?",
        [step, number],
    )
    database.execute("INSERT OR IGNORE INTO changed VALUES (?)", [number])
    return _read(database, number)
