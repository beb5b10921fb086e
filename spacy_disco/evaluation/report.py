"""Scores as tables to read."""

from collections.abc import Mapping
from io import StringIO
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Column, Table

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
    summary.add_row("Sentences", str(scores["sentences"]))
    for name, key in _SHARES.items():
        summary.add_row(name, f"{scores[key]:.2f}")

    text = StringIO()
    console = Console(file=text, width=200, color_system=None, markup=False, emoji=False)
    console.print(labels, "", kinds, "", summary)
    return text.getvalue().rstrip()


def _table(title: str) -> Table:
    headers = ("Gold", "Parsed", "Precision", "Recall", "F1")
    columns = (Column(header, justify="right") for header in headers)
    return Table(title, *columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)


def _cells(scores: Mapping[str, Any], prefix: str = "") -> list[str]:
    counts = [str(scores[prefix + key]) for key in ("gold_brackets", "parsed_brackets")]
    return counts + [f"{scores[prefix + key]:.2f}" for key in ("precision", "recall", "f1")]
