"""Making any word visible, and guessing how wide it will be."""

import unicodedata

from rich.cells import cell_len

# Persian, the Indic scripts and emoji need the joiners; XML forbids the two noncharacters.
_JOINERS = "\u200c\u200d"
_NONCHARACTERS = "\ufffe\uffff"
_INVISIBLE_CATEGORIES = {"Cc", "Cf", "Cs", "Zl", "Zp"}


def visible(text: str) -> str:
    """Spell out what would not show, or would steer a terminal, as Python does: `\\x1b`."""
    if not text.strip(" " + _JOINERS):
        return repr(text)
    text = "".join(ascii(char)[1:-1] if _is_invisible(char) else char for char in text)
    # A mark at the start would combine with whatever is drawn before it.
    return text if cell_len(text[0]) else "◌" + text


def _is_invisible(char: str) -> bool:
    is_control = unicodedata.category(char) in _INVISIBLE_CATEGORIES
    return (is_control and char not in _JOINERS) or char in _NONCHARACTERS


def type_width(text: str) -> int:
    """A generous width in a sans-serif font, in tenths of an em. The reader picks the font."""
    return sum(map(_letter_width, unicodedata.normalize("NFD", text)))


def _letter_width(char: str) -> int:
    if char in "fijlrtI.,:;!|'()[]/- ":
        return 4
    if char in "mwMW@%":
        return 10
    if char.isascii():
        return 6 if char.islower() or char.isdigit() else 8
    if unicodedata.category(char) in ("Mn", "Me", "Cf"):
        return 0
    return 13 if cell_len(char) == 2 else 10
