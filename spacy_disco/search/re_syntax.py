"""Patterns have the regular expressions of Python's `re`, but run on `regex`, for its time limit.

That library draws the line around `\\w` elsewhere, so that `CO₂` would be no word, and it takes
braces such as `{e}` for a request to match roughly.
"""

import re
from collections.abc import Iterator

_WORD = r"\p{L}\p{N}_"
_NO_WORD = r"\p{M}\p{S}\p{Z}\p{C}\p{Pd}\p{Ps}\p{Pe}\p{Pi}\p{Pf}\p{Po}‿⁀⁔︳︴﹍﹎﹏＿"
_IN_A_SET = {r"\w": _WORD, r"\W": _NO_WORD}
_OUTSIDE_SETS = {
    r"\w": f"[{_WORD}]",
    r"\W": f"[^{_WORD}]",
    r"\b": f"(?:(?<=[{_WORD}])(?![{_WORD}])|(?<![{_WORD}])(?=[{_WORD}]))",
    r"\B": f"(?:(?<=[{_WORD}])(?=[{_WORD}])|(?<![{_WORD}])(?![{_WORD}]))",
}

_ASCII_FLAG = re.compile(r"\(\?[imsx]*a")
_ESCAPE = re.compile(r"\\.", re.DOTALL)
PIECE = re.compile(
    r"""
    \\[NpPx]\{[^{}]*\} | \\.
    | \(\?\#[^)]*\)
    | \[\^?\]?(?:\\.|[^\]\\])*\]
    | \{0*(?P<least>[0-9]+),?[0-9]*\} | \{,[0-9]*\}
    | .
    """,
    re.DOTALL | re.VERBOSE,
)
"""An escape, a comment, a set, a number of repeats, or one character."""


def for_regex(source: str) -> str:
    """The same expression, as `regex` needs it."""
    return "".join(text for _, text in _translated(source))


def place_in(source: str, position: int) -> int:
    """Where the source has what is at this position of its translation."""
    for start, text in _translated(source):
        if position < len(text):
            return start + position if source.startswith(text, start) else start
        position -= len(text)
    return len(source)


def _translated(source: str) -> Iterator[tuple[int, str]]:
    """The start of each piece, and what takes its place."""
    is_unicode = not _ASCII_FLAG.search(source)
    for piece in PIECE.finditer(source):
        text = piece[0]
        if text == "{":
            text = r"\{"
        elif is_unicode and text.startswith("["):
            text = _ESCAPE.sub(lambda escape: _IN_A_SET.get(escape[0], escape[0]), text)
        elif is_unicode:
            text = _OUTSIDE_SETS.get(text, text)
        yield piece.start(), text
