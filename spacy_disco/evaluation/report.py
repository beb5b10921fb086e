"""Scores as tables to read."""

from collections.abc import Mapping
from typing import Any

from .._util.tables import facts, table, to_text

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
_KEYS = ("gold_brackets", "parsed_brackets", "precision", "recall", "f1")


def report(scores: Mapping[str, Any]) -> str:
    """The result of `evaluate` in plain text, with the summary last, where the eye lands."""
    labels = ([label, *_cells(part)] for label, part in scores["per_label"].items())
    traces = ([kind, *part.values()] for kind, part in scores["per_trace"].items())
    sentences = (
        [f"{part['sentences']} {kind}", *_cells(part), part["unlabelled_f1"]]
        for kind, part in scores["per_sentence_kind"].items()
        if 0 < part["sentences"] < scores["sentences"]
    )
    kinds = ([kind, *_cells(scores, prefix)] for kind, prefix in _KINDS.items())
    return to_text(
        [
            table(["Label", *SCORE_HEADERS], labels),
            table(["Trace", "Gold", "Right head", "UAS"], traces),
            table(["Gold trees", *SCORE_HEADERS, "Unlabelled F1"], sentences),
            table(["Brackets", *SCORE_HEADERS], kinds),
            facts(dict(summary_rows(scores))),
            table(DIFFERENCE_HEADERS, difference_rows(scores.get("bootstrap", {}))),
        ]
    )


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


def _cells(scores: Mapping[str, Any], prefix: str = "") -> list[float]:
    return [scores[prefix + key] for key in _KEYS]
