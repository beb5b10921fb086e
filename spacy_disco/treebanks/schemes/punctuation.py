"""The tokens that published scores leave out, and those that no phrase depends on."""

import unicodedata
from functools import lru_cache

BRACKET_TAGS = ("-LRB-", "-RRB-")
"""Scores on the Penn Treebank have always counted the tokens with these tags."""

_TAGS = frozenset(
    {"$,", "$.", "$(", "$[", "$LRB", "$*LRB*", ",", ".", ":", "``", "''"}
    | {"let", "LET", "punct", "PUNCT", "PUNC", "PU", "PON", "PONCT", "PONFP", "grm"}
)
_ASCII_WORDS = frozenset({*".,:;'`\"-()/&$!?", "``", "''", "!!!", "??", "???", "..", "..."})
_READ_AS_WORDS = frozenset("§¶‰‱′″‴†‡％＃＠＊٪")
"""Unicode has these as punctuation, like `%`, and treebanks as nouns or symbols."""


def is_punctuation(word: str, tag: str) -> bool:
    """In ASCII, the tags and words that disco-dop leaves out. Beyond it, Unicode decides."""
    if tag in _TAGS:
        return True
    is_listed = word in _ASCII_WORDS if word.isascii() else _is_unicode_punctuation(word)
    return is_listed and tag not in BRACKET_TAGS


def is_mark(word: str, tag: str) -> bool:
    """Punctuation that stands between phrases, and so has no say in what a phrase is.

    Scores also leave out the signs in "$ 5", "R & D" and "the dogs ' bowl", which are words.
    """
    if word.isalnum() or word in ("$", "&") or tag == "POS":
        return False
    return is_punctuation(word, tag)


@lru_cache(maxsize=4096)
def _is_unicode_punctuation(word: str) -> bool:
    return all(unicodedata.category(c)[0] == "P" and c not in _READ_AS_WORDS for c in word)
