"""A file of named patterns."""

import logging
import re
import unicodedata
from collections.abc import Callable

from ..errors import PatternError
from ..treebanks import read_lines
from ..treebanks.io.files import Source
from .patterns import Pattern

_ENTRY = re.compile(r"([^\t]+?):? *\t\s*(\S.*)|(\S+?)(?::| +=)?\s+(\S.*)")
_TAKEN = ("file", "sentences", "words")

logger = logging.getLogger(__name__)


def read_patterns(
    source: Source, compile: Callable[[str], Pattern] = Pattern
) -> dict[str, Pattern]:
    """Each line has a name, then a tab or spaces, then a pattern. `#` starts a comment line."""
    patterns = {}
    for number, line in enumerate(map(str.strip, read_lines(source)), 1):
        if not line or line.startswith("#"):
            continue
        place = f"{source}, line {number}"
        entry = _ENTRY.fullmatch(line)
        if entry is None:
            raise PatternError(f"{place}: expected a name and then a pattern")
        name, text = filter(None, entry.groups())
        if name in patterns or name in _TAKEN:
            raise PatternError(f"{place}: the table has a column {name!r} already; rename this one")
        if not unicodedata.is_normalized("NFC", text):
            logger.warning(
                "%s: the pattern is not in Unicode's form NFC, as when an accent is a character of "
                "its own. It finds only words that are written in the same way.",
                place,
            )
        try:
            patterns[name] = compile(text)
        except PatternError as error:
            raise PatternError(f"{place}, after the name {name!r}: {error}") from None
    if not patterns:
        raise PatternError(f"{source}: there is no pattern in it")
    return patterns
