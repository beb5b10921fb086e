"""Searching what a user has named: files without an index, corpora with one, or both."""

from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import TypeVar

from ..treebanks.store import Corpus, Entry, SourceFile
from .batches import Batch, Hit, Search, Searchable, chunks
from .index import IndexedCorpus
from .patterns import Pattern

T = TypeVar("T")


class Treebank(Searchable):
    """The files are read as they are searched, and so only once."""

    def __init__(self, name: str, files: Iterable[SourceFile | Corpus]) -> None:
        self.name = name
        self._files = files
        self._number = 0

    def scan(self, search: Search, work: Callable[[Batch], T]) -> Iterator[T]:
        # Many treebanks have a file for each sentence, so a batch takes several files.
        for corpus, files in groupby(self._files, _as_corpus):
            if corpus is not None:
                yield from IndexedCorpus(corpus).scan(search, work)
            else:
                yield from (work(search.batch(chunk)) for chunk in chunks(self._entries(files)))

    def by_source(self) -> "Treebank":
        """With each text that was parsed, such as a table's row, for a file. No index has those."""
        return Treebank(self.name, _texts(self._files))

    def candidates(self, search: Search, after: int = 0) -> Iterator[Entry]:
        for file in self._files:
            if isinstance(file, Corpus):
                before = self._number
                self._number += len(file)
                for entry in IndexedCorpus(file).candidates(search, max(after - before, 0)):
                    yield entry._replace(number=before + entry.number)
            else:
                yield from (entry for entry in self._entries([file]) if entry.number > after)

    def _entries(self, files: Iterable[SourceFile | Corpus]) -> Iterator[Entry]:
        for file in files:
            assert isinstance(file, SourceFile)
            for place, tree in enumerate(file.trees, 1):
                self._number += 1
                yield Entry(self._number, file.name, place, tree)


def find_hits(treebanks: Iterable[Searchable], pattern: Pattern) -> Iterator[Hit]:
    """After the last hit, a warning tells of labels that no tree had."""
    search = Search([pattern])
    for treebank in treebanks:
        yield from treebank.hits(pattern, search=search)
    search.warn()


def _texts(files: Iterable[SourceFile | Corpus]) -> Iterator[SourceFile]:
    for each in files:
        for file in each.source_files() if isinstance(each, Corpus) else [each]:
            for source, trees in groupby(file.trees, lambda tree: tree.source):
                yield SourceFile(source or file.name, trees)


def _as_corpus(file: SourceFile | Corpus) -> Corpus | None:
    return file if isinstance(file, Corpus) else None
