"""Other ways in which text and taggers spell the treebank's words and tags."""

import re
import unicodedata
from collections.abc import Iterator

_SAME_WORDS = [
    ('"', "''", "``", "„", "“", "”", "«", "»", "‟"),
    ("'", "`", "‚", "‘", "’", "‹", "›"),
    ("-", "--", "–", "—", "‐", "‑", "−"),
    ("...", "…"),
    ("(", "-LRB-", "*LRB*"),
    (")", "-RRB-", "*RRB*"),
    ("[", "-LSB-", "(", "-LRB-"),
    ("]", "-RSB-", ")", "-RRB-"),
    ("{", "-LCB-", "(", "-LRB-"),
    ("}", "-RCB-", ")", "-RRB-"),
]
_OTHER_WORDS = {word: group for group in reversed(_SAME_WORDS) for word in group}
_OTHER_WORDS |= {"„": ("``", *_SAME_WORDS[0]), "”": ("''", *_SAME_WORDS[0])}

# STTS as Negra, TIGER and `de_core_news` have it, and what `en_core_web` adds to the Penn tags.
_SAME_TAGS = [("$(", "$[", "$LRB", "$*LRB*"), ("PROAV", "PAV", "PROP"), ("PIAT", "PIDAT")]
_OTHER_TAGS = {tag: group for group in _SAME_TAGS for tag in group} | {
    "NNE": ("NE",),
    "ADD": ("NN",),
    "AFX": ("JJ",),
    "HYPH": (":",),
    "NFP": (":",),
    "-LRB-": ("(",),
    "-RRB-": (")",),
}
_CGN_TAG = re.compile(r"([A-Z]+)(?:[|(].*)?")


def word_spellings(word: str) -> Iterator[str]:
    """The word, then those that should parse like it, the closest first."""
    yield word
    yield unicodedata.normalize("NFC", word)
    yield word.replace("’", "'")
    yield word.replace("\\/", "/").replace("\\*", "*")
    yield word.replace("/", "\\/").replace("*", "\\*")  # Older models have Penn's escapes.
    yield from _OTHER_WORDS.get(word, ())


def tag_spellings(tag: str) -> Iterator[str]:
    """The tag, then others with its meaning. `N|soort|ev` of `nl_core_news` is Alpino's `n`."""
    yield tag
    yield from _OTHER_TAGS.get(tag, ())
    if match := _CGN_TAG.fullmatch(tag):
        yield match[1].lower()
