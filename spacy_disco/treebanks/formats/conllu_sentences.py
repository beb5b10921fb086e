"""The sentences of a CoNLL-U file, as rows. Nothing here makes a tree of them."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, groupby
from typing import NamedTuple

from .building import Malformed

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


class Sentence(NamedTuple):
    line: int
    comments: dict[str, str]
    """Those of the form `# key = value`."""
    words: list[Row]
    """Without empty nodes and multiword tokens."""
    multiwords: dict[int, tuple[Row, int]]
    """A token such as French "du" and its number of words, by the position of the first."""


def is_conllu(start: str) -> bool:
    """Whether a file that starts with this text is CoNLL-U."""
    for line in map(str.strip, start.split("\n")):
        if _OPENING_COMMENT.match(line):
            return True
        if line and not line.startswith("#"):
            return bool(_ROW.match(line))
    return False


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


def word_offsets(sentence: Sentence) -> list[tuple[int, int]]:
    """Where each word is in `# text`, or else in the text that the tokens spell.

    The words of a multiword token share its characters, unless together they spell it.
    """
    tokens = list(_tokens(sentence))
    forms = [token.form for token, _ in tokens]
    starts = _starts(forms, sentence.comments.get("text", ""))
    if len(starts) < len(forms):
        starts = _starts(forms, "".join(_with_space(token) for token, _ in tokens))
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
    sentence = Sentence(first[0], {}, [], {})
    for number, line in chain([first], lines):
        line = line.strip("\r\n").lstrip()
        if line.startswith("#"):
            key, _, value = line[1:].partition("=")
            sentence.comments[key.strip()] = value.strip()
        else:
            _add_row(sentence, line, number)
    return sentence


def _add_row(sentence: Sentence, line: str, number: int) -> None:
    # An editor may have put spaces for the tabs.
    cells = line.split("\t") if "\t" in line else line.split()
    size = len(Row._fields)
    if len(cells) < size or any(map(str.strip, cells[size:])):
        raise Malformed(number, f"a row of CoNLL-U has {size} columns, and this has {len(cells)}")
    row = Row(*(cell.strip() or "_" for cell in cells[:size]))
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


def _with_space(token: Row) -> str:
    return token.form if "SpaceAfter=No" in token.misc.split("|") else token.form + " "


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
