"""Tregex's macros: names that stand for pieces of a pattern."""

from collections.abc import Mapping
from pathlib import Path

from ..errors import PatternError
from ..treebanks import read_lines

MAX_LENGTH = 1_000_000


def read_macros(path: str | Path) -> dict[str, str]:
    """Each line has a name, a tab and the text. One that starts with `#` is a comment."""
    macros = {}
    for number, line in enumerate(map(str.strip, read_lines(path)), 1):
        if line and not line.startswith("#"):
            name, tab, text = line.partition("\t")
            if not tab:
                raise PatternError(f"{path}, line {number}: expected a name, a tab and a pattern")
            macros[name.strip()] = text.strip()
    return macros


def expand(text: str, macros: Mapping[str, str]) -> tuple[str, list[int]]:
    """Replace each name in turn. Also gives the old offset of each character, and of the end."""
    origins = list(range(len(text) + 1))
    for name, replacement in macros.items():
        if not name:
            raise PatternError(f"the macro for {replacement!r} has no name")
        if len(text) + text.count(name) * len(replacement) > MAX_LENGTH:
            raise PatternError(
                f"the macro {name} makes a pattern of over {MAX_LENGTH:,} characters"
            )
        *pieces, last = text.split(name)
        moved, at = [], 0
        for piece in pieces:
            end = at + len(piece)
            moved += origins[at:end] + [origins[end]] * len(replacement)
            at = end + len(name)
        text, origins = replacement.join([*pieces, last]), moved + origins[at:]
    return text, origins
