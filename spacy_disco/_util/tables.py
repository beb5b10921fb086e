"""Tables as plain text."""

from collections.abc import Iterable, Mapping, Sequence
from io import StringIO

from rich import box
from rich.console import Console
from rich.table import Column, Table


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> Table:
    """The first column has names, and the others numbers."""
    columns = (Column(header, justify="right") for header in headers[1:])
    result = Table(headers[0], *columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for row in rows:
        result.add_row(*map(_cell, row))
    return result


def facts(values: Mapping[str, object]) -> Table:
    grid = Table.grid(Column(), Column(justify="right"), padding=(0, 3))
    for name, value in values.items():
        grid.add_row(name, _cell(value))
    return grid


def to_text(tables: Iterable[Table]) -> str:
    """The tables that have rows, one below the other."""
    text = StringIO()
    console = Console(file=text, width=200, color_system=None, markup=False, emoji=False)
    for shown in tables:
        if shown.row_count:
            console.print(shown, "")
    return text.getvalue().rstrip()


def _cell(value: object) -> str:
    return f"{value:.2f}" if isinstance(value, float) else str(value)
