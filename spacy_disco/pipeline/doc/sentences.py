"""Finding sentences in a Doc that has none.

spaCy's sentencizer gives an opening quote to the sentence before it, and cuts `"Ja!", rief er`
in two. A tree cannot recover from either.
"""

import unicodedata
from collections.abc import Iterator

import numpy as np
from spacy.attrs import SENT_START
from spacy.pipeline import Sentencizer
from spacy.tokens import Doc, Span, Token

from .anchors import words_of

_ENDS = frozenset(Sentencizer.default_punct_chars)
_CONTINUATIONS = frozenset(",;:")


def ensure_sentences(doc: Doc) -> None:
    """Set the boundaries, if nothing has set any."""
    if not doc.has_annotation("SENT_START"):
        starts = {0, *_starts(words_of(doc[:]))}
        # Token.is_sent_start would search the whole Doc for dependencies, once for each token.
        flags = [1 if index in starts else -1 for index in range(len(doc))]
        doc.from_array([SENT_START], np.array(flags).astype(np.uint64))  # type: ignore[arg-type]


def sentences_with_words(doc: Doc) -> Iterator[tuple[Span, list[Token]]]:
    ensure_sentences(doc)
    for sentence in doc.sents:
        if words := words_of(sentence):
            yield sentence, words


def _starts(words: list[Token]) -> Iterator[int]:
    has_ended = is_enclosed = in_quote = False
    for word in words:
        closes = _closes(word, in_quote)
        if _ENDS.issuperset(word.text) and (has_ended or word.text != "..."):
            has_ended, is_enclosed = True, False
        elif has_ended and closes:
            is_enclosed = True
        elif has_ended:
            has_ended = False
            if not (word.text in _CONTINUATIONS or (is_enclosed and word.text[0].islower())):
                yield word.i
        if word.is_quote:
            in_quote = not closes


def _closes(word: Token, in_quote: bool) -> bool:
    """The glyph of a quote does not tell: “ opens in English and closes in German."""
    if not word.is_quote:
        return unicodedata.category(word.text[0]) == "Pe"
    before = word.nbor(-1) if word.i else None
    touches_left = before is not None and not (before.whitespace_ or before.is_space)
    touches_right = not word.whitespace_ and word.i + 1 < len(word.doc)
    return touches_left or (in_quote and not touches_right)
