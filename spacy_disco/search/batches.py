"""What every source of trees gives a search: blocks to count in, and sentences to find hits in."""

import logging
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from threading import Lock
from typing import NamedTuple, TypeVar

from ..errors import DiscoError
from ..treebanks.formats.building import EMPTY_TAG
from ..treebanks.schemes.punctuation import BRACKET_TAGS, is_mark
from ..treebanks.store import Entry
from ..trees import Tree
from .blocks import Block
from .hints import Hints
from .patterns import Match, Pattern, to_matches
from .query import Query

T = TypeVar("T")

_LARGEST_CHUNK = 128
_MOST_ROWS = 20_000

logger = logging.getLogger(__name__)


class Hit(NamedTuple):
    """A sentence with at least one match."""

    treebank: str
    number: int
    """Counted from 1 through the treebank, as `draw --sentences` does."""
    tree: Tree
    matches: list[Match]
    file: str
    id: str
    """The treebank's name for the sentence, or else its place in the file."""


class Run(NamedTuple):
    """Trees of a batch that follow each other, and for `Search.by_file` are from one file."""

    file: str
    start: int
    stop: int
    words: int

    def within(self, trees: Sequence[int]) -> slice:
        """Where its trees are among these, which are in order."""
        return slice(bisect_left(trees, self.start), bisect_left(trees, self.stop))


class Batch(NamedTuple):
    runs: list[Run]
    """The trees that count. The block may have others, which are out of date."""
    block: Block | None
    """None if no tree can match."""
    candidates: list[Sequence[int] | None]
    """For each pattern the trees that can match, or None for all."""

    def counts(self, place: int, pattern: Pattern) -> tuple[Sequence[int], Sequence[int]]:
        """The trees that were tried for the search's pattern at `place`, and their matches."""
        trees = self.candidates[place]
        if self.block is None or trees == []:
            return [], []
        return trees or range(len(self.block)), pattern.query.count(self.block, trees)


class Search:
    """The patterns of one pass over treebanks, and what has been seen of their labels."""

    def __init__(
        self, patterns: Sequence[Pattern], attributes: Iterable[str] = (), *, by_file: bool = False
    ) -> None:
        self.patterns = patterns
        self.by_file = by_file
        """Whether a run must keep to one file. A corpus can have a file for each sentence."""
        self.attributes = set(attributes).union(*(each.query.attributes for each in patterns))
        self._hints = [Hints(pattern) for pattern in patterns]
        self._lock = Lock()

    @property
    def misses_labels(self) -> bool:
        return not all(hints.is_settled for hints in self._hints)

    def note(self, block: Block) -> None:
        with self._lock:
            for hints in self._hints:
                if not hints.is_settled:
                    hints.note(block)

    def hints(self) -> list[str]:
        return list(dict.fromkeys(text for hints in self._hints for text in hints.messages()))

    def warn(self) -> None:
        for hint in self.hints():
            logger.warning("%s", hint)

    def flatten(self, entries: Sequence[Entry]) -> Block:
        block = Block.from_trees([entry.tree for entry in entries], self.attributes)
        self.note(block)
        return block

    def batch(self, entries: Sequence[Entry]) -> Batch:
        """For trees that are in no index."""
        runs, start = [], 0
        for file, group in groupby(entries, lambda entry: entry.file):
            words = [count_words(entry.tree) for entry in group]
            runs.append(Run(file, start, start + len(words), sum(words)))
            start += len(words)
        return Batch(runs, self.flatten(entries), [None] * len(self.patterns))


class Searchable(ABC):
    name: str

    @abstractmethod
    def scan(self, search: Search, work: Callable[[Batch], T]) -> Iterator[T]:
        """What `work` makes of each batch. It may be called on several threads at once."""

    @abstractmethod
    def candidates(self, search: Search, after: int = 0) -> Iterator[Entry]:
        """In order, at least those sentences after a number that the first pattern matches."""

    def hits(self, pattern: Pattern, after: int = 0, search: Search | None = None) -> Iterator[Hit]:
        """Whatever an index has said, the matches are found in the very tree that is given."""
        search, query = search or Search([pattern]), pattern.query
        for entries in chunks(self.candidates(search, after)):
            block = search.flatten(entries)
            rows = locate(query, block, range(len(block)), query.count(block))
            for place, of_tree in groupby(rows, itemgetter(0)):
                entry = entries[place]
                matches = to_matches(query, entry.tree, of_tree)
                yield Hit(self.name, entry.number, entry.tree, matches, entry.file, entry.id)


def locate(
    query: Query, block: Block, trees: Sequence[int], counts: Sequence[int]
) -> Iterator[tuple[int, ...]]:
    """`Query.locate` in as few calls as keep the rows in memory few. `counts` is by `trees`."""
    waiting: list[int] = []
    n_rows = 0
    for tree, count in zip(trees, counts, strict=True):
        if count:
            waiting.append(tree)
            n_rows += count
        if n_rows > _MOST_ROWS:
            yield from query.locate(block, waiting)
            waiting, n_rows = [], 0
    if waiting:
        yield from query.locate(block, waiting)


def count_words(tree: Tree) -> int:
    """Punctuation and empty elements are no words."""
    return sum(
        tag != EMPTY_TAG and tag not in BRACKET_TAGS and not is_mark(word, tag)
        for word, tag in zip(tree.words, tree.tags, strict=True)
    )


def chunks(entries: Iterable[Entry]) -> Iterator[list[Entry]]:
    """Small at first, so that the first hits come at once. All before an error still comes."""
    chunk: list[Entry] = []
    size = 1
    try:
        for entry in entries:
            chunk.append(entry)
            if len(chunk) == size:
                yield chunk
                chunk, size = [], min(2 * size, _LARGEST_CHUNK)
    except (DiscoError, OSError):
        if chunk:
            yield chunk
        raise
    if chunk:
        yield chunk
