"""Finding a table's header and its separator, below any title."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from .fields import Fields, folded
from .lines import Lines

SAMPLE_LINES = 60
ONE_COLUMN = "\x1f"
"""Stands for the separator of a table that has none, so that a comma in a text splits nothing."""

_SEPARATORS = ("\t", ",", ";", "|")
_NAME = re.compile(r"[^\W\d][\w ()/#%:.-]{0,39}(?<![.])")


class Header(NamedTuple):
    names: list[str]
    line: int
    separator: str
    is_padded: bool
    """Whether a space follows each separator, as when a table is typed."""
    fit: float
    """The share of the next rows that have as many cells. It is 1 if none is at hand."""
    has_rows: bool

    @property
    def width(self) -> int:
        return _filled(self.names)

    def has(self, field: str) -> bool:
        return folded(field) in map(folded, self.names)


def find_header(lines: Lines, fields: Fields) -> Header | None:
    """The likeliest of the rows at hand that name the text's field."""
    named = [header for header in _candidates(lines) if header.has(fields.text_name)]
    return max(named, key=_likelihood, default=None)


def guess_header(lines: Lines) -> Header | None:
    """The likeliest row, whatever its names."""
    candidates = list(_candidates(lines))
    wide = [header for header in candidates if header.width > 1]
    return max(wide or candidates[:1], key=_likelihood, default=None)


def is_table(lines: Lines, fields: Fields) -> bool:
    """For a file whose name does not tell. Prose has commas too, but no row of names."""
    for header in _candidates(lines):
        if header.width < 2 or header.fit < 0.8:
            continue
        n_known = header.has(fields.text_name) + header.has(fields.id or "id")
        if header.separator == "\t" and header.line == 1 and header.has_rows:
            return True
        if _are_names(header.names) and n_known + header.has_rows + (not header.is_padded) >= 2:
            return True
    return False


def _likelihood(header: Header) -> tuple[bool, int, float, int]:
    return header.has_rows and header.fit >= 0.5, header.width, header.fit, -header.line


def _candidates(lines: Lines) -> Iterator[Header]:
    """The rows that have only titles above them, under each separator."""
    sample = list(islice(lines.ahead, SAMPLE_LINES))
    for separator in _SEPARATORS:
        rows = _rows(sample, separator)
        widest, follows_gap = 0, False
        for place, (line, names) in enumerate(rows):
            width = _filled(names)
            # A row as wide as one above it is data, even if a cell of it says "text".
            if width > widest or (follows_gap and width > 1 and _are_names(names)):
                sizes = [len(row) for _, row in rows[place + 1 :] if _filled(row)]
                fit = sizes.count(len(names)) / len(sizes) if sizes else 1.0
                is_padded = separator != "\t" and f"{separator} " in sample[line - 1]
                if len(names) > 1:
                    yield Header(names, line, separator, is_padded, fit, bool(sizes))
                else:
                    yield Header(names, line, ONE_COLUMN, False, fit, bool(sizes))
            widest, follows_gap = max(widest, width), not width


def _rows(sample: list[str], separator: str) -> list[tuple[int, list[str]]]:
    """Each row with its last line."""
    csv.field_size_limit(2**31 - 1)  # A text may be a whole book.
    reader = csv.reader(sample, delimiter=separator, skipinitialspace=True)
    try:
        return [(reader.line_num, row) for row in reader]
    except csv.Error:
        return []


def _filled(row: Sequence[str]) -> int:
    return sum(1 for cell in row if cell.strip())


def _are_names(row: Sequence[str]) -> bool:
    cells = [cell.strip() for cell in row if cell.strip()]
    return all(_NAME.fullmatch(cell) and cell.count(" ") < 3 for cell in cells)
