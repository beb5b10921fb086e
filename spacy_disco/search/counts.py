"""Counting matches by treebank, by file, or by the attributes of their nodes.

A table's `unit` is what it calls the files: `source` where each stands for one text.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from .batches import Batch, Hit, Search, Searchable, locate
from .keys import ATTRIBUTES, FILE, Key, read_key
from .patterns import Pattern
from .tables import Row, Table

__all__ = ["ATTRIBUTES", "by_attributes", "by_file", "by_patterns", "by_treebank", "of_hits"]

RATE = "per_1000_words"


@dataclass
class Tally:
    """Of some trees. The counters are by the place of the pattern."""

    sentences: int = 0
    words: int = 0
    matches: Counter[int] = field(default_factory=Counter)
    matching_sentences: Counter[int] = field(default_factory=Counter)

    def add(self, other: "Tally") -> None:
        self.sentences += other.sentences
        self.words += other.words
        self.matches.update(other.matches)
        self.matching_sentences.update(other.matching_sentences)


def by_treebank(treebanks: Sequence[Searchable], pattern: Pattern) -> Table:
    """The matches, and the sentences that have any."""
    tallies = {treebank.name: Tally() for treebank in treebanks}
    for treebank, _, tally in _tallies(treebanks, Search([pattern])):
        tallies[treebank].add(tally)
    return _treebank_table(tallies)


def of_hits(hits: Iterable[Hit], treebanks: Iterable[str]) -> Table:
    """Like `by_treebank`, for only these hits."""
    tallies = {name: Tally() for name in treebanks}
    for hit in hits:
        tallies[hit.treebank].matches[0] += len(hit.matches)
        tallies[hit.treebank].matching_sentences[0] += 1
    return _treebank_table(tallies)


def by_file(treebanks: Sequence[Searchable], pattern: Pattern, unit: str = FILE) -> Table:
    """For each file the matches, the sentences that have any, and all of its words."""

    def row(file: str, tally: Tally) -> Row:
        matches = tally.matches[0]
        return file, matches, tally.matching_sentences[0], tally.words, _rate(matches, tally.words)

    tallies = _file_tallies(treebanks, [pattern])
    rows = [row(file, tally) for file, tally in tallies.items()]
    return Table([unit, "matches", "sentences", "words", RATE], rows, row("total", _sum(tallies)))


def by_patterns(
    treebanks: Sequence[Searchable], patterns: Mapping[str, Pattern], unit: str = FILE
) -> Table:
    """For each file all its sentences and words, each pattern's matches, and their rates."""

    def row(file: str, tally: Tally) -> Row:
        matches = [tally.matches[place] for place in range(len(patterns))]
        rates = [_rate(count, tally.words) for count in matches]
        return file, tally.sentences, tally.words, *matches, *rates

    tallies = _file_tallies(treebanks, list(patterns.values()))
    columns = [unit, "sentences", "words", *patterns, *(f"{name}_{RATE}" for name in patterns)]
    rows = [row(file, tally) for file, tally in tallies.items()]
    return Table(columns, rows, row("total", _sum(tallies)))


def by_attributes(
    treebanks: Sequence[Searchable], pattern: Pattern, keys: Sequence[str], unit: str = FILE
) -> Table:
    """The matches for each combination of values, the commonest first.

    A key is `NAME.ATTRIBUTE`, an attribute of the match itself, or `file`. With `file`, a rate is
    for the words of that file.
    """
    keys = list(dict.fromkeys(keys))
    if keys == [unit]:
        return by_file(treebanks, pattern, unit)
    readers = [read_key(key, pattern) for key in keys if key != unit]
    columns = (column for key in readers for column in key.columns)
    search = Search([pattern], columns, by_file=unit in keys)
    names = _FileNames()
    words: Counter[str] = Counter()
    groups: Counter[tuple] = Counter()
    for treebank in treebanks:
        for runs in treebank.scan(search, lambda batch: _group(batch, pattern, readers)):
            for file, n_words, found in runs:
                name = names.of(treebank.name, file) if unit in keys else ""
                words[name] += n_words
                groups.update({(name, values): count for values, count in found.items()})
    search.warn()
    file_order = {name: place for place, name in enumerate(words)}
    rows: list[Row] = []
    for (name, values), count in sorted(
        groups.items(), key=lambda item: (file_order[item[0][0]], -item[1], repr(item[0][1]))
    ):
        cells = list(values)
        if unit in keys:
            cells.insert(keys.index(unit), name)
        rows.append((*cells, count, _rate(count, words[name])))
    total = "total", *[None] * (len(keys) - 1), groups.total(), _rate(groups.total(), words.total())
    return Table([*keys, "matches", RATE], rows, total)


class _FileNames:
    """Two corpora can each have a file of some name. The later then goes with its corpus's."""

    def __init__(self) -> None:
        self._owners: dict[str, str] = {}

    def of(self, treebank: str, file: str) -> str:
        return file if self._owners.setdefault(file, treebank) == treebank else f"{treebank}/{file}"


def _file_tallies(treebanks: Sequence[Searchable], patterns: Sequence[Pattern]) -> dict[str, Tally]:
    names = _FileNames()
    tallies: dict[str, Tally] = defaultdict(Tally)
    for treebank, file, tally in _tallies(treebanks, Search(patterns, by_file=True)):
        tallies[names.of(treebank, file)].add(tally)
    return tallies


def _tallies(treebanks: Sequence[Searchable], search: Search) -> Iterator[tuple[str, str, Tally]]:
    for treebank in treebanks:
        for runs in treebank.scan(search, lambda batch: _tally(batch, search.patterns)):
            yield from ((treebank.name, file, tally) for file, tally in runs)
    search.warn()


def _tally(batch: Batch, patterns: Sequence[Pattern]) -> list[tuple[str, Tally]]:
    tallies = [(run.file, Tally(run.stop - run.start, run.words)) for run in batch.runs]
    for place, pattern in enumerate(patterns):
        trees, counts = batch.counts(place, pattern)
        for run, (_, tally) in zip(batch.runs, tallies, strict=True):
            part = counts[run.within(trees)]
            tally.matches[place] = sum(part)
            tally.matching_sentences[place] = len(part) - part.count(0)
    return tallies


def _group(
    batch: Batch, pattern: Pattern, keys: Sequence[Key]
) -> list[tuple[str, int, Counter[tuple]]]:
    groups: list[tuple[str, int, Counter[tuple]]] = [
        (run.file, run.words, Counter()) for run in batch.runs
    ]
    if batch.block is None:
        return groups
    places = {tree: n for n, run in enumerate(batch.runs) for tree in range(run.start, run.stop)}
    for match in locate(pattern.query, batch.block, *batch.counts(0, pattern)):
        if match[0] in places:
            _, _, found = groups[places[match[0]]]
            found[tuple(key.value(batch.block, match) for key in keys)] += 1
    return groups


def _treebank_table(tallies: Mapping[str, Tally]) -> Table:
    def row(name: str, tally: Tally) -> Row:
        return name, tally.matches[0], tally.matching_sentences[0]

    rows = [row(name, tally) for name, tally in tallies.items()]
    return Table(["treebank", "matches", "sentences"], rows, row("total", _sum(tallies)))


def _sum(tallies: Mapping[str, Tally]) -> Tally:
    total = Tally()
    for tally in tallies.values():
        total.add(tally)
    return total


def _rate(matches: int, words: int) -> float | None:
    """With enough digits for one match in millions of words."""
    return float(f"{1000 * matches / words:.4g}") if words else None
