"""CSV or TSV with a row for each phrase, for spreadsheets and data frames."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence

from ..._util.spreadsheets import as_text
from ...trees import Tree
from ...trees.dependencies import head_words
from ...trees.notation import full_label
from ...trees.tree import components
from ..schemes.heads import with_heads
from ..schemes.punctuation import is_punctuation

COLUMNS = (
    *("sentence", "source", "phrase", "parent", "label", "function"),
    *("text", "head", "start", "end", "gaps", "confidence"),
)

Part = tuple[int, int]


def write(trees: Iterable[Tree], separator: str = ",") -> Iterator[str]:
    yield _lines([COLUMNS], separator)
    for number, tree in enumerate(trees, 1):
        yield _lines(_rows(with_heads(tree), number), separator)


def _rows(tree: Tree, sentence: int) -> Iterator[Sequence[object]]:
    spans, heads, phrases = tree.spans(), head_words(tree), tree.phrases()
    parents = {child: place for place, phrase in enumerate(phrases) for child in phrase.children}
    loose = {
        node.index
        for node in tree.root.children
        if node.is_leaf and is_punctuation(tree.words[node.index], node.label)
    }
    for place, phrase in enumerate(phrases):
        parts = _parts(spans[phrase], loose)
        start = end = None
        if tree.offsets:
            start, end = tree.offsets[parts[0][0]][0], tree.offsets[parts[-1][1] - 1][1]
        yield (
            sentence,
            tree.source or tree.id,
            place,
            parents.get(phrase),
            full_label(phrase),
            phrase.function,
            " ... ".join(_text(tree, part) for part in parts),
            tree.words[heads[phrase]],
            start,
            end,
            len(parts) - 1,
            phrase.confidence and round(phrase.confidence, 4),
        )


def _parts(span: int, loose: set[int]) -> list[Part]:
    """Punctuation that hangs from the root makes no gap."""
    parts: list[Part] = []
    for start, end in components(span):
        if parts and loose.issuperset(range(parts[-1][1], start)):
            start, _ = parts.pop()
        parts.append((start, end))
    return parts


def _text(tree: Tree, part: Part) -> str:
    """Words that touch in the source touch here too."""
    start, end = part
    text = tree.words[start]
    for index in range(start + 1, end):
        if not tree.offsets or tree.offsets[index - 1][1] != tree.offsets[index][0]:
            text += " "
        text += tree.words[index]
    return text


def _lines(rows: Iterable[Sequence[object]], separator: str) -> str:
    lines = io.StringIO()
    writer = csv.writer(lines, delimiter=separator)
    for row in rows:
        writer.writerow(as_text(cell) if isinstance(cell, str) else cell for cell in row)
    return lines.getvalue()
