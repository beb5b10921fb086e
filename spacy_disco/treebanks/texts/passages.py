"""A piece of input that no sentence runs out of, and the readers of those that need no fields."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...errors import TreebankError
from ..formats.building import Malformed
from ..formats.conllu_sentences import Row, read_sentences, word_offsets
from ..schemes.universal.words import TAGS
from .lines import Lines

# A no-break space is no separator.
_TOKEN = re.compile(r"[^ \t\r\n]+")


class Word(NamedTuple):
    text: str
    start: int
    end: int
    tag: str | None = None
    lemma: str | None = None
    morph: str | None = None
    pos: str | None = None
    """The universal tag, beside a treebank's own."""


class Passage(NamedTuple):
    """A line, the text of a record, or a sentence that comes with its words."""

    text: str
    file: str
    line: int
    id: str | None = None
    words: Sequence[Word] | None = None
    """If they are given, the passage is one sentence."""
    ends_block: bool = False
    """Whether the next passage needs more input, for which a pipe may keep us waiting."""
    number: int | None = None
    """Its place in a JSON array, which may be all on one line."""
    start: int = 0
    """Where it starts in a longer text, if it was cut from one."""
    conllu: Sequence[str] = ()
    """The lines that it was read from, if it is a sentence of CoNLL-U."""

    @property
    def source(self) -> str:
        if self.id:
            return self.id
        return f"{self.file}#{self.number}" if self.number else f"{self.file}:{self.line}"


def read_plain(lines: Lines) -> Iterator[Passage]:
    for line in lines:
        yield Passage(line.rstrip("\r\n"), lines.file, lines.number, ends_block=lines.ends_block)


def read_conllu(lines: Lines, with_tags: bool) -> Iterator[Passage]:
    for sentence in read_sentences(lines):
        if isinstance(sentence, Malformed):
            raise sentence
        offsets = word_offsets(sentence)
        words = [
            _word(row, start, end, with_tags)
            for row, (start, end) in zip(sentence.words, offsets, strict=True)
        ]
        if with_tags and not all(word.tag for word in words):
            raise Malformed(sentence.line, "a word has no XPOS or UPOS; leave out --gold-tags")
        text, name = sentence.comments.get("text", ""), sentence.comments.get("sent_id")
        passage = Passage(text, lines.file, sentence.line, name, words, lines.ends_block)
        yield passage._replace(conllu=sentence.lines)


def split_words(passage: Passage, is_tagged: bool) -> Passage:
    """Take the text for one sentence of tokens, or of `word/TAG`."""
    words = []
    for token in _TOKEN.finditer(passage.text):
        if token[0].isspace():
            continue
        word, tag = token[0], None
        if is_tagged:
            word, _, tag = word.rpartition("/")
            if not (word.strip() and tag):
                place = f"{passage.file}, line {passage.line}"
                raise TreebankError(f"{place}: expected word/TAG, found {token[0]!r}")
        words.append(Word(word, token.start(), token.start() + len(word), tag))
    return passage._replace(words=words)


def _word(row: Row, start: int, end: int, with_tags: bool) -> Word:
    word = Word(row.form, start, end, None, _given(row.lemma), _given(row.feats))
    if not with_tags:
        return word
    pos = row.upos if row.upos in TAGS else None
    return word._replace(tag=_given(row.xpos) or _given(row.upos), pos=pos)


def _given(cell: str) -> str | None:
    return None if cell == "_" else cell
