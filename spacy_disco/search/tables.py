"""Rows as tab-separated lines, CSV or JSON Lines."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from .._util.spreadsheets import as_text
from ..trees.notation import escape

Row = Sequence[object]

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")


class Table(NamedTuple):
    columns: list[str]
    rows: list[Row]
    total: Row

    def write(self, format: str) -> Iterator[str]:
        """Only `plain` has the total, which a data frame would take for one more row."""
        is_summed = format == "plain" and len(self.rows) > 1
        return write_rows(self.columns, chain(self.rows, [self.total] * is_summed), format)


def write_rows(columns: Sequence[str], rows: Iterable[Row], format: str) -> Iterator[str]:
    """A line for each row, in the format `plain`, `csv`, `tsv` or `jsonl`."""
    if format == "jsonl":
        return (json_line(dict(zip(columns, row, strict=True))) for row in rows)
    if format == "plain":
        return (plain_line(*row) for row in chain([columns], rows))
    return _csv_lines(chain([columns], rows), {"csv": ",", "tsv": "\t"}[format])


def plain_line(*fields: object) -> str:
    texts = ("" if field is None else str(field) for field in fields)
    return "\t".join(escape(text, _CONTROL) for text in texts) + "\n"


def json_line(record: dict[str, object]) -> str:
    return _encodable(json.dumps(record, ensure_ascii=False)) + "\n"


def _csv_lines(rows: Iterable[Row], separator: str) -> Iterator[str]:
    line = io.StringIO()
    writer = csv.writer(line, delimiter=separator)
    for row in rows:
        writer.writerow(as_text(cell) if isinstance(cell, str) else cell for cell in row)
        yield _encodable(line.getvalue())
        line.seek(0)
        line.truncate()


def _encodable(text: str) -> str:
    """A file's name may have bytes that are no Unicode."""
    return text.encode(errors="backslashreplace").decode()
