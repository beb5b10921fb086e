"""Hits that can be cited: a row for each match, with its file, its sentence and its context."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from ..treebanks.schemes.punctuation import is_punctuation
from ..trees import Tree
from ..trees.notation import to_discbracket
from ..trees.tree import components, positions
from .batches import Hit
from .tables import Row, json_line, write_rows

_COLUMNS = ("file", "id", "number", "source", "label", "left", "match", "right", "sentence")


class Line(NamedTuple):
    file: str
    id: str
    number: int
    source: str | None
    """Where the parser found the sentence."""
    label: str
    left: str
    match: str
    """Its words, with ` ... ` for each gap."""
    right: str
    sentence: str
    """With square brackets around each part of the match, so that it also shows the gaps."""
    words: list[int]
    """The positions of the match's words, from 0."""
    named: dict[str, str]


def lines(hit: Hit) -> list[Line]:
    tree, spans = hit.tree, hit.tree.spans()
    tokens = enumerate(zip(tree.words, tree.tags, strict=True))
    punctuation = sum(1 << index for index, token in tokens if is_punctuation(*token))
    found = []
    for node, named in hit.matches:
        words, span = positions(spans[node]), _bridged(spans[node], punctuation)
        line = Line(
            file=hit.file,
            id=hit.id,
            number=hit.number,
            source=tree.source,
            label=node.label,
            left=" ".join(tree.words[: words[0]]),
            match=text_of(tree, span),
            right=" ".join(tree.words[words[-1] + 1 :]),
            sentence=bracketed(tree, span),
            words=words,
            named={
                name: text_of(tree, _bridged(spans[each], punctuation))
                for name, each in named.items()
            },
        )
        found.append(line)
    return found


def write(
    hits: Iterable[Hit], format: str, names: Sequence[str] = (), *, subtrees: bool = False
) -> Iterator[str]:
    """The format is `csv`, `tsv` or `jsonl`. In a table, each of the `names` has a column."""
    records = _records(hits, subtrees)
    if format == "jsonl":
        return map(json_line, records)
    own = [*_COLUMNS, *["subtree"] * subtrees]

    def row(record: dict[str, Any]) -> Row:
        return [*(record[column] for column in own), *map(record["named"].get, names)]

    headers = [f"named.{name}" if name in own else name for name in names]
    return write_rows([*own, *headers], map(row, records), format)


def _records(hits: Iterable[Hit], subtrees: bool) -> Iterator[dict[str, Any]]:
    for hit in hits:
        for line, match in zip(lines(hit), hit.matches, strict=True):
            record = line._asdict()
            if subtrees:
                record["subtree"] = to_discbracket(hit.tree, match.node)
            yield record


def _bridged(span: int, punctuation: int) -> int:
    """Punctuation makes no gap, as many treebanks leave it unattached."""
    for (_, start), (end, _) in pairwise(components(span)):
        gap = (1 << end) - (1 << start)
        if gap & punctuation == gap:
            span |= gap
    return span


def text_of(tree: Tree, span: int) -> str:
    return " ... ".join(" ".join(tree.words[start:end]) for start, end in components(span))


def bracketed(tree: Tree, span: int) -> str:
    words = list(tree.words)
    for start, end in components(span):
        words[start] = f"[{words[start]}"
        words[end - 1] += "]"
    return " ".join(words)
