"""Cutting a very long text at sentence ends, since spaCy's parser holds all its words at once."""

import re
from collections.abc import Iterator

from spacy.language import Language
from spacy.pipeline import Sentencizer

from ..treebanks.texts.passages import Passage

LONGEST = 100_000
"""In characters."""
_LONGEST_WORD = 40

_STOP = re.escape("".join(Sentencizer.default_punct_chars))
# With its closing quotes and brackets. Chinese and Japanese have no space after it.
_END = re.compile(rf"[{_STOP}][^\w\s]{{0,3}}\s+|[。！？]+[」』”）]*")
_SPACE = re.compile(r"\s+")


def cut_passage(nlp: Language, passage: Passage) -> Iterator[Passage]:
    """The passage itself, or its pieces. Given words are one sentence, and stay together."""
    text, longest = passage.text, min(LONGEST, nlp.max_length)
    if passage.words is not None or len(text) <= longest:
        yield passage
        return
    start, position, stop = 0, _after_space(text, 0), len(text.rstrip())
    while stop - position > longest:
        position += _last_break(nlp, text[position : position + longest])
        position = _after_space(text, position)
        yield passage._replace(text=text[start:position], start=start, ends_block=False)
        start = position
    yield passage._replace(text=text[start:], start=start)


def _last_break(nlp: Language, text: str) -> int:
    """After the last sentence; for want of one, after the last word."""
    for end in reversed(list(_END.finditer(text))):
        following = text[end.end() : end.end() + 1]
        if following and not following.islower() and not _is_abbreviation(nlp, text, end.start()):
            return end.end()
    return max((space.end() for space in _SPACE.finditer(text)), default=len(text))


def _is_abbreviation(nlp: Language, text: str, stop: int) -> bool:
    """The tokenizer leaves the dot on an abbreviation or an ordinal."""
    if text[stop] != ".":
        return False
    word = text[max(0, stop - _LONGEST_WORD) : stop + 1].split()[-1]
    with nlp.memory_zone():
        return any(map(str.isalnum, nlp.tokenizer(word)[-1].text))


def _after_space(text: str, position: int) -> int:
    space = _SPACE.match(text, position)
    return space.end() if space else position
