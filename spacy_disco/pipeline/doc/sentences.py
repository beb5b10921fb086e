"""Finding sentences in a Doc that has none.

spaCy's sentencizer gives an opening quote to the sentence before it, and cuts `"Ja!", rief er`
in two. A tree cannot recover from either.
"""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from spacy.attrs import SENT_START
from spacy.pipeline import Sentencizer
from spacy.tokens import Doc, Token

_ENDS = frozenset(Sentencizer.default_punct_chars)
_CONTINUATIONS = frozenset(",;:")


def ensure_sentences(doc: Doc, starts: Iterable[int] | None = None) -> None:
    """Set the boundaries, if nothing has set any."""
    if not doc.has_annotation("SENT_START"):
        if starts is None:
            starts = find_starts(doc, [token.text for token in doc])
        # Token.is_sent_start would search the whole Doc for dependencies, once for each token.
        flags = np.full(len(doc), -1)
        flags[[0, *starts]] = 1
        doc.from_array([SENT_START], flags.astype(np.uint64))  # type: ignore[arg-type]


def find_starts(doc: Doc, texts: Sequence[str]) -> Iterator[int]:
    """The first token of each sentence but the first."""
    words = [index for index, text in enumerate(texts) if not text.isspace()]
    # Only punctuation and the word after it matter.
    pairs = zip([*words[:1], *words], words, strict=False)
    return _starts(doc[i] for before, i in pairs if not (texts[before] + texts[i]).isalnum())


def _starts(words: Iterable[Token]) -> Iterator[int]:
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
