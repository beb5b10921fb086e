"""Parsing what is typed or uploaded. As for `spacy-disco parse`, no sentence runs over a line."""

import io
from collections.abc import Iterator

from .._util.progress import Progress
from ..errors import TreebankError
from ..jobs.inputs import InputReader, Trees
from ..treebanks.io.files import File
from ..treebanks.io.reading import TreebankReader
from ..treebanks.texts.fields import Fields
from ..treebanks.texts.kinds import refuse_workbook
from ..treebanks.texts.passages import Passage
from ..trees import Tree
from .parser import SharedParser

# The editor's requests get their turn between two batches.
_BATCH_CHARACTERS = 2_000
_PACKED = (b"PK\x03\x04", b"\x1f\x8b", b"\xfd7zXZ", b"%PDF-", b"SQLite format 3")


def parse_text(parser: SharedParser, text: str) -> list[Tree]:
    """The offsets of the words count from the start of the whole text."""
    passages, starts, start = [], {}, 0
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip():
            passages.append(Passage(line, "text", number))
            starts[passages[-1].source] = start
        start += len(line) + 1
    trees = parser.parse(passages)
    for tree in trees:
        shift = starts[tree.source or ""]
        offsets = [(start + shift, end + shift) for start, end in tree.offsets]
        for each in (tree, *tree.alternatives):
            each.source, each.offsets = None, offsets
    return trees


def parse_file(
    parser: SharedParser,
    name: str,
    content: bytes,
    progress: Progress,
    *,
    is_plain: bool = False,
    text_field: str | None = None,
) -> list[Tree]:
    """The trees of a file of texts. Those of a treebank are taken as they are.

    The `name` tells the kind of file, and is never opened.
    """
    refuse_workbook(name)
    if content.startswith(_PACKED) and not is_plain:
        raise TreebankError(f"{name}: this is no text. Unpack it, or save it as plain text.")
    kind = "text" if is_plain else None
    reader = InputReader(kind, Fields(text_field, None), False, TreebankReader())
    found = reader.read_file(File(name, io.BufferedReader(io.BytesIO(content)), is_member=False))
    if isinstance(found, Trees):
        return [tree for tree in found.trees if tree.words]
    passages, trees, done = list(found.passages), [], 0
    for batch in _batches(passages):
        progress(f"Parsing {name}", done, len(passages))
        trees += parser.parse(batch)
        done += len(batch)
    for tree in trees:
        tree.alternatives = ()
    return trees


def _batches(passages: list[Passage]) -> Iterator[list[Passage]]:
    batch, size = [], 0
    for passage in passages:
        batch.append(passage)
        size += len(passage.text) + len(passage.words or ())
        if size >= _BATCH_CHARACTERS:
            yield batch
            batch, size = [], 0
    yield batch
