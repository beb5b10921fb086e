"""Searching a corpus by its index, and by the trees themselves wherever that is out of date."""

import json
import logging
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import compress, pairwise
from typing import NamedTuple, TypeVar

from ..._util.threads import in_threads, usable_cores
from ...treebanks.store import Corpus, Entry, StoredFile
from ..batches import Batch, Run, Search, Searchable, chunks
from ..blocks import Block
from .postings import narrow
from .sieving import Sieve
from .storage import LABELS, TREES, WORDS, StoredBlock, Unusable, block_ranges, labels_of

T = TypeVar("T")

_WORTH_A_WARNING = 5000
_OUT_OF_DATE = (
    "%(name)s: the index is out of date, so this search is slow. "
    "Renew it with `spacy-disco index %(name)s -o %(name)s`."
)

logger = logging.getLogger(__name__)


class Vocabulary(NamedTuple):
    labels: list[str]
    tags: list[str]
    functions: list[str]


class IndexedCorpus(Searchable):
    def __init__(self, corpus: Corpus, n_threads: int | None = None) -> None:
        self.corpus, self.name = corpus, corpus.name
        self._n_threads = n_threads or usable_cores()

    def scan(self, search: Search, work: Callable[[Batch], T]) -> Iterator[T]:
        def job(numbers: range) -> tuple[list[T], Sequence[int]]:
            batch, unindexed = self._load(search, sieves, numbers, files)
            return [work(batch)] if batch else [], unindexed

        files, sieves = self._files(search), [Sieve(each.query) for each in search.patterns]
        for results, unindexed in self._each_block(job, files):
            yield from results
            for entries in chunks(self.corpus.entries(unindexed)):
                yield work(search.batch(entries))

    def candidates(self, search: Search, after: int = 0) -> Iterator[Entry]:
        def job(numbers: range) -> tuple[list[int], Sequence[int]]:
            batch, unindexed = self._load(search, sieves, numbers, files)
            matching = compress(*batch.counts(0, search.patterns[0])) if batch else ()
            return [numbers[tree] for tree in matching if tree < len(numbers)], unindexed

        files, sieves = self._files(search), [Sieve(each.query) for each in search.patterns]
        for matching, unindexed in self._each_block(job, files, after):
            numbers = sorted(number for number in {*matching, *unindexed} if number > after)
            yield from self.corpus.entries(numbers)

    def vocabulary(self) -> Vocabulary:
        """Those that occur. One that was corrected away stays until the index is updated."""
        found: tuple[set[str], ...] = set(), set(), set()
        for numbers in block_ranges(len(self.corpus)):
            unindexed: Sequence[int] = numbers
            stored: list[list[str]] = [[], [], []]
            with self.corpus.reading() as database, suppress(Unusable):
                block = StoredBlock(database, numbers)
                stored, unindexed = json.loads(block.part(LABELS)), block.outdated
            fresh = labels_of([entry.tree for entry in self.corpus.entries(unindexed)])
            for known, old, new in zip(found, stored, fresh, strict=True):
                known.update(old, new)
        return Vocabulary(*map(sorted, found))

    def _files(self, search: Search) -> list[StoredFile]:
        if search.by_file:
            return self.corpus.files()
        return [StoredFile(self.name, 1, len(self.corpus), 0)]

    def _each_block(
        self,
        job: Callable[[range], tuple[T, Sequence[int]]],
        files: Sequence[StoredFile],
        after: int = 0,
    ) -> Iterator[tuple[T, Sequence[int]]]:
        """A job gives its result, and the sentences for which the index could not answer."""
        ranges = block_ranges(sum(file.sentences for file in files), after)
        jobs = (partial(job, numbers) for numbers in ranges)
        n_unindexed = 0
        for result, unindexed in in_threads(jobs, self._n_threads, ahead=2):
            if n_unindexed <= _WORTH_A_WARNING < n_unindexed + len(unindexed):
                logger.warning(_OUT_OF_DATE, {"name": self.name})
            n_unindexed += len(unindexed)
            yield result, unindexed

    def _load(
        self, search: Search, sieves: Sequence[Sieve], numbers: range, files: Sequence[StoredFile]
    ) -> tuple[Batch | None, Sequence[int]]:
        """The batch of these sentences, and those of them that it leaves out."""
        with self.corpus.reading() as database:
            try:
                stored = StoredBlock(database, numbers)
                words = memoryview(stored.part(WORDS)).cast("I")
                candidates = [
                    narrow(each.required(database, numbers), stored.part) for each in sieves
                ]
                can_match = any(trees != [] for trees in candidates)
                content = stored.part(TREES) if can_match or search.misses_labels else None
            except Unusable:
                return None, numbers
        block = None
        if content is not None:
            block = Block.from_bytes(content)
            search.note(block)
        runs = list(_runs(numbers, stored.outdated, files, words))
        return Batch(runs, block if can_match else None, list(candidates)), stored.outdated


def _runs(
    numbers: range, outdated: Sequence[int], files: Sequence[StoredFile], words: Sequence[int]
) -> Iterator[Run]:
    def file_of(number: int) -> int:
        return bisect_right(files, number, key=lambda file: file.first) - 1

    firsts = (file.first for file in files[file_of(numbers[0]) + 1 : file_of(numbers[-1]) + 1])
    left_out = set(outdated)
    cuts = {numbers.start, numbers.stop, *firsts, *left_out, *(number + 1 for number in left_out)}
    for first, end in pairwise(sorted(cuts)):
        start, stop = first - numbers.start, end - numbers.start
        # An outdated sentence gives an empty run, which keeps the files in their order.
        if first in left_out:
            stop = start
        yield Run(files[file_of(first)].name, start, stop, sum(words[start:stop]))
