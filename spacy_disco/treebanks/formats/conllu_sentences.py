"""The sentences of a CoNLL-U file, as rows. Nothing here makes a tree of them."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, groupby
from typing import NamedTuple

from ...trees import Tree
from ...trees.notation import unescape
from .building import Malformed

EMPTY = "_"
NO_SPACE = "SpaceAfter=No"

_ROW = re.compile(r"[0-9]+(?:[-.][0-9]+)?(?:\t[^\t\n]*){9}$", re.MULTILINE)
_OPENING_COMMENT = re.compile(r"#\s*(?:sent_id\s*=|newdoc\b|global\.columns\s*=)")
_ID = re.compile(r"([0-9]{1,9})(?:([-.])([0-9]{1,9}))?")


class Row(NamedTuple):
    """The columns as the file has them, with `_` for an empty one."""

    id: str
    form: str
    lemma: str
    upos: str
    xpos: str
    feats: str
    head: str
    deprel: str
    deps: str
    misc: str

    @classmethod
    def of(cls, line: str) -> "Row":
        return cls(*(cell.strip() or EMPTY for cell in _cells(line)[: len(cls._fields)]))

    def with_space(self) -> str:
        return self.form if NO_SPACE in self.misc.split("|") else self.form + " "


class Sentence(NamedTuple):
    line: int
    comments: dict[str, str]
    """Those of the form `# key = value`."""
    words: list[Row]
    """Without empty nodes and multiword tokens."""
    multiwords: dict[int, tuple[Row, int]]
    """A token such as French "du" and its number of words, by the position of the first."""
    lines: list[str]

    @property
    def text(self) -> str:
        """What the tokens spell."""
        return "".join(token.with_space() for token, _ in _tokens(self)).rstrip(" ")

    def line_of(self, row: Row) -> int:
        return self.line + [line.split()[0] for line in self.lines].index(row.id)


def is_conllu(start: str) -> bool:
    """Whether a file that starts with this text is CoNLL-U."""
    is_announced = False
    for line in map(str.strip, start.split("\n")):
        if _OPENING_COMMENT.match(line):
            is_announced = True
        elif line and not line.startswith("#"):
            # Files of brackets have such comments too.
            return bool(_ROW.match(line)) or (is_announced and line[0] not in "(<")
    return is_announced


def read_sentences(lines: Iterable[str]) -> Iterator[Sentence | Malformed]:
    """Each sentence as soon as the empty line after it is read."""
    numbered = enumerate(lines, 1)
    for has_content, group in groupby(numbered, key=lambda pair: bool(pair[1].strip())):
        if not has_content:
            continue
        try:
            sentence = _sentence(group)
        except Malformed as fault:
            yield fault
        else:
            if sentence.words:
                yield sentence
            elif sentence.comments.keys() & {"sent_id", "text"}:
                yield Malformed(sentence.line, "the sentence has comments, but no words")


def sentence_of(tree: Tree) -> Sentence | None:
    """The one that the tree was read from, if it still has the same words."""
    sentence = next(read_sentences(tree.conllu), None)
    if not isinstance(sentence, Sentence):
        return None
    return sentence if [unescape(row.form) for row in sentence.words] == tree.words else None


def word_offsets(sentence: Sentence) -> list[tuple[int, int]]:
    """Where each word is in `# text`, or else in the text that the tokens spell.

    The words of a multiword token share its characters, unless together they spell it.
    """
    tokens = list(_tokens(sentence))
    forms = [token.form for token, _ in tokens]
    starts = _starts(forms, sentence.comments.get("text", ""))
    if len(starts) < len(forms):
        starts = _starts(forms, sentence.text)
    offsets = []
    for start, (token, words) in zip(starts, tokens, strict=True):
        if "".join(word.form for word in words) != token.form:
            offsets += [(start, start + len(token.form))] * len(words)
            continue
        for word in words:
            offsets.append((start, start + len(word.form)))
            start += len(word.form)
    return offsets


def _sentence(lines: Iterator[tuple[int, str]]) -> Sentence:
    first = next(lines)
    sentence = Sentence(first[0], {}, [], {}, [])
    for number, line in chain([first], lines):
        line = line.strip("\r\n").lstrip()
        sentence.lines.append(line)
        if line.startswith("#"):
            key, _, value = line[1:].partition("=")
            sentence.comments[key.strip()] = value.strip()
        else:
            _add_row(sentence, line, number)
    return sentence


def _cells(line: str) -> list[str]:
    # An editor may have put spaces for the tabs.
    return line.split("\t") if "\t" in line else line.split()


def _add_row(sentence: Sentence, line: str, number: int) -> None:
    cells = _cells(line)
    size = len(Row._fields)
    if len(cells) < size or any(map(str.strip, cells[size:])):
        raise Malformed(number, f"a row of CoNLL-U has {size} columns, and this has {len(cells)}")
    row = Row.of(line)
    match = _ID.fullmatch(row.id)
    if match and match[2] == ".":
        return
    position = len(sentence.words)
    if not match or int(match[1]) != position + 1:
        advice = "an empty line must end each sentence"
        raise Malformed(number, f"expected word {position + 1}, found {row.id!r}; {advice}")
    if match[2]:
        sentence.multiwords[position] = row, max(1, int(match[3]) - position)
    else:
        sentence.words.append(row)


def _tokens(sentence: Sentence) -> Iterator[tuple[Row, list[Row]]]:
    """The tokens of the text, each with its words."""
    position = 0
    while position < len(sentence.words):
        token, size = sentence.multiwords.get(position, (sentence.words[position], 1))
        yield token, sentence.words[position : position + size]
        position += size


def _starts(forms: list[str], text: str) -> list[int]:
    """As many as are found in order."""
    starts, end = [], 0
    for form in forms:
        start = text.find(form, end)
        if start < 0:
            break
        starts.append(start)
        end = start + len(form)
    return starts
