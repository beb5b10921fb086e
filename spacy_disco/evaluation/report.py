"""Scores as tables to read."""

from collections.abc import Mapping, Sequence
from io import StringIO
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Column, Table

SCORE_HEADERS = ("Gold", "Parsed", "Precision", "Recall", "F1")
DIFFERENCE_HEADERS = ("Bootstrap", "Parsed", "Other", "Difference", "95% interval", "p")

_TESTED = {"f1": "F1", "disc_f1": "Discontinuous F1", "exact": "Exact match"}
_KINDS = {"Labelled": "", "Discontinuous": "disc_", "Unlabelled": "unlabelled_"}
_SHARES = {
    "Exact match": "exact",
    "Tag accuracy": "tag_accuracy",
    "Attachment (UAS)": "uas",
    "Coverage": "coverage",
}


def report(scores: Mapping[str, Any]) -> str:
    """The result of `evaluate` in plain text, with the summary last, where the eye lands."""
    labels = _table("Label")
    for label, label_scores in scores["per_label"].items():
        labels.add_row(label, *_cells(label_scores))
    kinds = _table("Brackets")
    for kind, prefix in _KINDS.items():
        kinds.add_row(kind, *_cells(scores, prefix))
    summary = Table.grid(Column(), Column(justify="right"), padding=(0, 3))
    for row in summary_rows(scores):
        summary.add_row(*row)

    text = StringIO()
    console = Console(file=text, width=200, color_system=None, markup=False, emoji=False)
    console.print(labels, "", kinds, "", summary)
    if "bootstrap" in scores:
        test = _table(DIFFERENCE_HEADERS[0], DIFFERENCE_HEADERS[1:])
        for cells in difference_rows(scores["bootstrap"]):
            test.add_row(*cells)
        console.print("", test)
    return text.getvalue().rstrip()


def summary_rows(scores: Mapping[str, Any]) -> list[tuple[str, str]]:
    shares = [(name, f"{scores[key]:.2f}") for name, key in _SHARES.items()]
    return [("Sentences", str(scores["sentences"])), *shares]


def difference_rows(tests: Mapping[str, Mapping[str, float]]) -> list[list[str]]:
    cells = (
        "{parsed:.2f}",
        "{other:.2f}",
        "{difference:+.2f}",
        "{low:+.2f} to {high:+.2f}",
        "{p:.2g}",
    )
    return [[_TESTED[key], *(cell.format_map(tests[key]) for cell in cells)] for key in tests]


def _table(title: str, headers: Sequence[str] = SCORE_HEADERS) -> Table:
    columns = (Column(header, justify="right") for header in headers)
    return Table(title, *columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)


def _cells(scores: Mapping[str, Any], prefix: str = "") -> list[str]:
    counts = [str(scores[prefix + key]) for key in ("gold_brackets", "parsed_brackets")]
    return counts + [f"{scores[prefix + key]:.2f}" for key in ("precision", "recall", "f1")]
