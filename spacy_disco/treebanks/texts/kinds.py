"""What kind of input a file is, by its name and its first lines."""

import os
import re
from typing import Literal

from ...errors import TreebankError
from ..formats import detect_format
from ..io.ancillary import is_named_as_treebank
from .fields import Fields
from .headers import find_header, is_table
from .lines import Lines
from .prose import has_trees

Kind = Literal["text", "table", "jsonl", "conllu", "treebank"]

_KIND_OF_SUFFIX: dict[str, Kind] = {
    **dict.fromkeys((".csv", ".tsv", ".tab"), "table"),
    **dict.fromkeys((".jsonl", ".ndjson", ".json"), "jsonl"),
    **dict.fromkeys((".conllu", ".conll"), "conllu"),
}
_COMPRESSED = re.compile(r"\.(?:gz|bz2|xz)$")
_WORKBOOK = re.compile(r".*\.(?:xls[xmb]?|ods|numbers|parquet)(?=$|/)", re.IGNORECASE)
_RECORD = re.compile(r'\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:')
# What programs write first, and may send down a pipe ahead of all that tells their format.
_PREAMBLE = re.compile(r"\s*(?:[\[{(]\s*\Z|\[\s*\{\s*\Z|<\?xml|<corpus|%%|#\s*\w+ = |sep=.\s*\Z)")
_LONGEST_SAMPLE = 1 << 17


def detect_kind(lines: Lines, fields: Fields) -> Kind:
    """It takes no line, and does not wait for a second line of text."""
    start = _sample(lines)
    format = detect_format(start)
    named = kind_by_name(lines.file)
    if format == "json":
        # A record may have a key such as `constituents` too, but a tree has no field of text.
        has_text = re.search(rf'"{re.escape(fields.text_name)}"\s*:', start, re.IGNORECASE)
        return "jsonl" if has_text else "treebank"
    if _RECORD.match(start):
        return "jsonl"
    if format == "conllu":
        return "conllu"
    if named:
        return named
    if format and (format != "bracket" or is_named_as_treebank(lines.file) or _are_trees(start)):
        return "treebank"
    if is_table(lines, fields):
        return "table"
    # Plain texts may lie beside the tables that the fields are named for.
    if any(fields) and (_suffix(lines.file) != ".txt" or find_header(lines, fields)):
        return "table"
    return "text"


def kind_by_name(file: str) -> Kind | None:
    return _KIND_OF_SUFFIX.get(_suffix(file))


def refuse_workbook(file: str) -> None:
    """Most are zip archives, whose XML would pass for text."""
    workbook = _WORKBOOK.match(file)
    if workbook and not os.path.isdir(workbook[0]):
        raise TreebankError(f"{workbook[0]}: this kind of table cannot be read; save it as CSV")


def _sample(lines: Lines) -> str:
    lines.read_more()
    start = lines.sample()
    while _PREAMBLE.match(start) and not detect_format(start):
        if len(start) > _LONGEST_SAMPLE or not lines.read_more():
            break
        start = lines.sample()
    return start


def _are_trees(start: str) -> bool:
    # Between markup, `detect_format` has already asked for a whole tree.
    return start.lstrip().startswith("<") or has_trees(start)


def _suffix(file: str) -> str:
    return os.path.splitext(_COMPRESSED.sub("", file.lower()))[1]
