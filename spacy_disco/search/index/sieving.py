"""Narrowing by a regular expression, by way of the words that pass it.

Each block lists the words that no earlier block has, so a search tries each word once. The lists
stay true, as no correction changes a word.
"""

from collections.abc import Iterator
from sqlite3 import Connection
from threading import Lock

from ..conditions import Text
from ..query import Query
from .storage import FULL_LABELS, NEW_WORDS, StoredBlock, Unusable, block_ranges

Group = frozenset[tuple[str, str]]

MOST_WORDS = 100
"""Looking up more takes longer than trying every tree."""


class Sieve:
    """For one search with one pattern. Threads may bring it their blocks in any order."""

    def __init__(self, query: Query) -> None:
        self._query = query
        self._passed: dict[Text, set[str]] = {test: set() for test in query.word_tests}
        """For each test that still narrows, the words that have passed it so far."""
        self._n_read = 0
        self._lock = Lock()

    def required(self, database: Connection, numbers: range) -> list[Group]:
        """`Query.required`, and what the expressions add to that for this block."""
        with self._lock:
            try:
                self._read_up_to(database, numbers)
                return [*self._query.required, *self._groups(database, numbers)]
            except Unusable:
                self._passed.clear()
                return self._query.required

    def _read_up_to(self, database: Connection, wanted: range) -> None:
        while self._passed and self._n_read < wanted[-1]:
            numbers = block_ranges(wanted[-1], self._n_read)[0]
            block = StoredBlock(database, numbers)
            if block.size < len(numbers) and numbers != wanted:
                raise Unusable
            words = block.strings(NEW_WORDS)
            for test, passed in list(self._passed.items()):
                passed.update(self._query.passing(test.of_words or test.strings, words))
                if len(passed) > MOST_WORDS:
                    del self._passed[test]
            self._n_read = numbers[-1]

    def _groups(self, database: Connection, numbers: range) -> Iterator[Group]:
        for test, passed in self._passed.items():
            if test.of_words:  # In Tregex's syntax a label may pass in a word's place.
                labels = StoredBlock(database, numbers).strings(FULL_LABELS)
                if self._query.passing(test.strings, labels):
                    continue
            yield frozenset(("word", word) for word in passed)
