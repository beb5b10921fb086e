"""Opening the input of `parse`. Each file has trees to parse again, or passages of text."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ..errors import TreebankError
from ..treebanks.formats.building import Malformed
from ..treebanks.io.encodings import read_blocks
from ..treebanks.io.files import File, find_docbins, open_files
from ..treebanks.io.reading import TreebankReader
from ..treebanks.store.streams import is_corpus
from ..treebanks.texts.fields import Fields
from ..treebanks.texts.kinds import detect_kind, kind_by_name, refuse_workbook
from ..treebanks.texts.lines import Lines
from ..treebanks.texts.passages import Passage, read_conllu, read_plain, split_words
from ..treebanks.texts.records import read_records
from ..treebanks.texts.tables import read_table
from ..trees import Tree
from .corpora import read_source

_LINE_KINDS = ("text", "tokens", "tagged")

logger = logging.getLogger(__name__)


class Trees(NamedTuple):
    """Those of one file."""

    trees: Iterable[Tree]


class Passages(NamedTuple):
    """Those of one file."""

    passages: Iterable[Passage]
    is_pipe: bool


@dataclass(frozen=True)
class InputReader:
    kind: str | None
    """The value of `--input`."""
    fields: Fields
    gold_tags: bool
    treebanks: TreebankReader

    def read(self, source: str) -> Iterator[Trees | Passages]:
        """The files of a source. Each must be used up before the next is asked for."""
        if self.kind in (None, "treebank") and find_docbins(source, self.treebanks.format):
            yield Trees(_numbered(read_source(source, self.treebanks), source))
            return
        expects_trees = self._expects_trees
        is_empty = True
        for file in open_files(source):
            refuse_workbook(file.name)
            if is_corpus(file) or (expects_trees and not self._may_have_text(file)):
                trees = self.treebanks.read_if_treebank(file)
                if trees is not None:
                    is_empty = False
                    yield Trees(_numbered(trees, file.name))
                continue
            is_empty = False
            found = self.read_file(file)
            # The other files in a treebank's folder are notes, and no text to parse.
            expects_trees = expects_trees or (isinstance(found, Trees) and file.is_member)
            yield found
        if is_empty and expects_trees:
            raise TreebankError(f"{source}: there is no treebank in it")

    @property
    def _expects_trees(self) -> bool:
        if self.kind is not None:
            return self.kind == "treebank"
        if self.treebanks.format in ("json", "jsonl"):
            return False  # Its keys tell whether it has trees or texts.
        return bool(self.treebanks.format or self.treebanks.dialect)

    def _may_have_text(self, file: File) -> bool:
        return not self._expects_trees and (not file.is_member or bool(kind_by_name(file.name)))

    def read_file(self, file: File) -> Trees | Passages:
        is_pipe = not file.stream.seekable()
        lines = Lines(file.name, read_blocks(file, self.treebanks.encoding, keep_ends=True))
        kind = self.kind
        # With a field's name, `--input tokens` says what that field holds.
        if kind is None or (kind in _LINE_KINDS and any(self.fields)):
            kind = detect_kind(lines, self.fields)
        if self.gold_tags and kind != "conllu" and self.kind != "tagged":
            kind = "treebank"
        if kind == "treebank":
            trees = self.treebanks.read_decoded(file.name, lines.blocks())
            return Trees(_numbered(trees, file.name))
        return Passages(self._passages(lines, kind), is_pipe)

    def _passages(self, lines: Lines, kind: str) -> Iterator[Passage]:
        if kind in _LINE_KINDS:
            passages = read_plain(lines)
        elif kind == "conllu":
            passages = read_conllu(lines, self.gold_tags)
        elif kind == "jsonl":
            passages = _telling_of_empty(read_records(lines, self.fields))
        else:
            passages = _telling_of_empty(read_table(lines, self.fields))
        try:
            for passage in passages:
                if self.kind in ("tokens", "tagged") and passage.words is None:
                    passage = split_words(passage, self.kind == "tagged")
                yield passage
        except Malformed as fault:
            error = fault.located(lines.file)
            is_guess = not (self.kind or any(self.fields) or kind_by_name(lines.file))
            if is_guess:
                error = TreebankError(f"{error}. If the file is plain text, add --input text")
            raise error from None


def _numbered(trees: Iterable[Tree], file: str) -> Iterator[Tree]:
    for number, tree in enumerate(trees, 1):
        tree.source = tree.source or tree.id or f"{file}#{number}"
        yield tree


def _telling_of_empty(records: Iterable[Passage]) -> Iterator[Passage]:
    """A record without text is in no output but the brackets, and would not be missed."""
    first, count = None, 0
    for record in records:
        if not record.text.strip():
            first, count = first or record, count + 1
        yield record
    if first:
        message = "%s: records without text, and so without a tree: %d, the first on line %d"
        logger.warning(message, first.file, count, first.line)
