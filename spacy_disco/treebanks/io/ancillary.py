"""The files that come with a corpus and are no part of it."""

import logging
import os
import re
from collections.abc import Iterable

_VARIANT = r"(?i:mit|apache|[al]?gpl|bsd|cc0?|by|nc|nd|sa|lesser|lib|repo|licen[cs]e|data|code)"
_VERSION = r"(?:-?v?[0-9](?:\.[0-9])?)?"
_ANCILLARY = re.compile(
    rf"""(?: (?i:readme|licen[cs]e|copying|copyright) (?:[-_.]{_VARIANT}{_VERSION})*
           | README (?:[-_.][A-Za-z]+)+ | NOTICE | SOURCE
         ) (?i:\.(?:txt|md|rst|html?|pdf|rtf|1st))?
         | .*\.(?:index|dtd|xsd)""",
    re.VERBOSE,
)
_SYSTEM_NAMES = ("__MACOSX", "Thumbs.db", "desktop.ini")
_TREE_SUFFIXES = (
    ".xml",
    ".export",
    ".discbracket",
    ".dbr",
    ".bracket",
    ".mrg",
    ".tree",
    ".psd",
    ".conllu",
)

logger = logging.getLogger(__name__)


def is_named_as_treebank(path: str) -> bool:
    return path.endswith(_TREE_SUFFIXES)


def is_ancillary(path: str) -> bool:
    """A licence, readme, schema or index. `copyright-ruling.txt` is none of these."""
    return bool(_ANCILLARY.fullmatch(os.path.basename(path))) and not is_named_as_treebank(path)


def is_hidden(path: str) -> bool:
    parts = path.replace(os.sep, "/").split("/")
    return any(part in _SYSTEM_NAMES or (part[:1] == "." and part.strip(".")) for part in parts)


def without_ancillary(paths: Iterable[str], place: str | None) -> list[str]:
    """The paths that hold data. If their `place` is named, a warning lists the ancillary files."""
    visible = [path for path in paths if not is_hidden(path)]
    ancillary = set(filter(is_ancillary, visible))
    if place and ancillary:
        names = ", ".join(sorted(path.removeprefix("./") for path in ancillary))
        logger.warning("%s: passed over, as no part of the corpus: %s", place, names)
    return [path for path in visible if path not in ancillary]
