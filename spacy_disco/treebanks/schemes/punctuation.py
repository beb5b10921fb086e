"""The tokens that published scores leave out."""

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
    is_mark = word in _ASCII_WORDS if word.isascii() else _is_unicode_punctuation(word)
    return is_mark and tag not in BRACKET_TAGS


@lru_cache(maxsize=4096)
def _is_unicode_punctuation(word: str) -> bool:
    return all(unicodedata.category(c)[0] == "P" and c not in _READ_AS_WORDS for c in word)
