"""The texts of CSV and TSV files, as spreadsheets save them and people type them."""

import csv
from collections.abc import Iterator

from ..formats.building import Malformed
from .fields import Fields, missing
from .headers import ONE_COLUMN, SAMPLE_LINES, Header, find_header, guess_header
from .lines import Lines
from .passages import Passage

_QUOTING = 'put the cell in quotes, and write each quote inside it as ""'


def read_table(lines: Lines, fields: Fields) -> Iterator[Passage]:
    header = _read_header(lines, fields)
    if header is None:
        return
    text_at, id_at = fields.find(header.names, header.line)
    size = len(header.names)
    for first in lines:
        line = lines.number
        cells = _read_row(first, lines, header)
        # Files that were joined with `cat` have their header in the middle too.
        if not any(map(str.strip, cells)) or (size > 1 and cells == header.names):
            continue
        if any(map(str.strip, cells[size:])):
            cause = f"{len(cells)} cells under a header of {size}"
            raise Malformed(line, f"{cause}; if a text has {header.separator!r} in it, {_QUOTING}")
        cells += [""] * (size - len(cells))
        name = "" if id_at is None else cells[id_at].strip()
        yield Passage(cells[text_at], lines.file, line, name or None, ends_block=lines.ends_block)


def _read_header(lines: Lines, fields: Fields) -> Header | None:
    """Take the lines up to the first row of data. An empty file has no header."""
    while not (header := find_header(lines, fields)):
        if len(lines.ahead) < SAMPLE_LINES and lines.read_more():
            continue
        if guess := guess_header(lines):
            raise missing(fields.text_name, guess.names, guess.line, "--text-field")
        if any(line.strip(" \t\r\n,;") for line in lines):
            raise Malformed(None, f"there is no header in its first {SAMPLE_LINES} lines")
        return None
    for _ in range(header.line):
        next(lines)
    return header


def _read_row(first: str, lines: Lines, header: Header) -> list[str]:
    """The cells of the row that starts with this line."""
    further: list[str] = []

    def row_lines() -> Iterator[str]:
        yield first
        for line in lines:
            further.append(line)
            if _is_whole_row(first, header) and _is_whole_row(line, header):
                return  # The open quote is part of a text.
            yield line

    reader = csv.reader(
        row_lines(), delimiter=header.separator, skipinitialspace=header.is_padded, strict=True
    )
    try:
        return next(reader)
    except csv.Error as error:
        line = lines.number - len(further)
        # Where texts do not hold the separator, many programs quote nothing.
        if header.separator == ONE_COLUMN or _is_whole_row(first, header):
            lines.put_back(further)
            return first.rstrip("\r\n").split(header.separator)
        raise Malformed(line, f"the quotes of this row do not pair ({error}); {_QUOTING}") from None


def _is_whole_row(line: str, header: Header) -> bool:
    return header.separator == "\t" and line.count("\t") == len(header.names) - 1
