"""A Doc's sentences as plain lists. They come from its arrays, as a Token is slow to make."""

import zlib
from collections.abc import Callable, Sequence
from itertools import compress, pairwise
from operator import add
from typing import NamedTuple, cast

import numpy as np
from spacy.attrs import DEP, HEAD, IDX, IS_SPACE, ORTH, POS, SENT_START, SPACY, TAG
from spacy.tokens import Doc, Span

from .sentences import find_starts

_COLUMNS = [ORTH, IDX, SPACY, IS_SPACE, SENT_START, TAG, POS, DEP, HEAD]


class Words(NamedTuple):
    """The tokens of a sentence that are leaves. White space belongs to no phrase."""

    tokens: Sequence[int]
    texts: list[str]
    bounds: tuple[int, int]
    """The sentence's first token, and the one after its last."""
    characters: tuple[int, int]
    offsets: list[int]
    """Where each word starts and ends, counted from the sentence's first character."""
    checksum: int


def checksum(text: str) -> int:
    return zlib.crc32(text.encode())


def words_in(sentence: Span) -> Words:
    """For one sentence of a long Doc, which would be slow to read whole."""
    words, origin = [token for token in sentence if not token.is_space], sentence.start_char
    return Words(
        [word.i for word in words],
        [word.text for word in words],
        (sentence.start, sentence.end),
        (origin, sentence.end_char),
        [n for word in words for n in (word.idx - origin, word.idx + len(word) - origin)],
        checksum(sentence.text),
    )


class DocColumns:
    def __init__(self, doc: Doc) -> None:
        self.doc = doc
        self._string = cast(Callable[[int], str], doc.vocab.strings.__getitem__)
        self._array = doc.to_array(_COLUMNS).reshape(-1, len(_COLUMNS))
        orths, self.starts, spaces, self._is_space = self._array[:, :4].T.tolist()
        self._texts = list(map(self._string, orths))
        self.text = "".join(map(add, self._texts, map(("", " ").__getitem__, spaces)))

    def sentences(self) -> list[Words]:
        """Those with words. Where the Doc has no boundaries they are found, and not set."""
        doc = self.doc
        if "sents" in doc.user_hooks:
            bounds = [(sentence.start, sentence.end) for sentence in doc.sents]
        elif doc.has_annotation("SENT_START"):
            starts = (self._column(SENT_START) == 1).nonzero()[0].tolist()
            bounds = list(pairwise([0, *starts, len(doc)]))
        else:
            bounds = list(pairwise([0, *find_starts(doc, self._texts), len(doc)]))
        return [
            words
            for start, end in bounds
            if start < end and (words := self.words(start, end)).texts
        ]

    def words(self, start: int, end: int) -> Words:
        tokens: Sequence[int] = range(start, end)
        texts, firsts = self._texts[start:end], self.starts[start:end]
        characters = origin, stop = firsts[0], firsts[-1] + len(texts[-1])
        if any(is_space := self._is_space[start:end]):
            is_word = [not flag for flag in is_space]
            tokens, texts = list(compress(tokens, is_word)), list(compress(texts, is_word))
            firsts = list(compress(firsts, is_word))
        offsets = [0] * (2 * len(texts))
        offsets[::2] = firsts = [first - origin for first in firsts] if origin else firsts
        offsets[1::2] = map(add, firsts, map(len, texts))
        return Words(
            tokens, texts, (start, end), characters, offsets, checksum(self.text[origin:stop])
        )

    def tags(self, words: Words, prefers_pos: bool = False) -> list[str] | None:
        """`None` if no word has one."""
        if prefers_pos and (universal := self._strings(POS, words)):
            return universal
        return self._strings(TAG, words)

    def arcs(self, words: Words) -> tuple[list[str], list[int], list[str]]:
        """The tag, head and relation of each word. A head that is none of the words is -1."""
        blank = [""] * len(words.texts)
        positions = {token: position for position, token in enumerate(words.tokens)}
        heads = map(add, words.tokens, self._values(HEAD, words, "int64"))
        return (
            self._strings(TAG, words) or self._strings(POS, words) or blank,
            [positions.get(head, -1) for head in heads],
            self._strings(DEP, words) or blank,
        )

    def relations(self) -> list[str]:
        """Those of all the tokens that have one."""
        return list(map(self._string, filter(None, self._column(DEP).tolist())))

    def _column(self, attribute: int) -> np.ndarray:
        return self._array[:, _COLUMNS.index(attribute)]

    def _values(self, attribute: int, words: Words, kind: str = "uint64") -> list[int]:
        is_whole = isinstance(words.tokens, range)
        rows = slice(*words.bounds) if is_whole else words.tokens
        return self._column(attribute)[rows].view(kind).tolist()

    def _strings(self, attribute: int, words: Words) -> list[str] | None:
        values = self._values(attribute, words)
        return list(map(self._string, values)) if any(values) else None
