"""Turning the parser's posteriors into the chance that a phrase is right."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..errors import ModelError
from ..trees.records import Record

_SUREST = 1 - 1e-4
_PRIOR = 1.0
"""How hard the fit is pulled towards leaving the posteriors as they are."""


class Calibration(NamedTuple):
    """Platt scaling with one more input, the mean posterior of the sentence.

    That is low where the text is unlike the treebank, and so carries the fit to other genres.
    """

    phrase: float
    sentence: float
    bias: float

    @classmethod
    def fit(cls, inputs: Sequence[tuple[float, float]], is_right: Sequence[bool]) -> "Calibration":
        """Logistic regression by Newton's method, on the `log_odds` of held-out phrases."""
        X = np.column_stack((inputs, np.ones(len(inputs))))
        weights, unchanged = np.zeros(3), np.array([1.0, 0.0, 0.0])
        for _ in range(25):
            chance = 1 / (1 + np.exp(-X @ weights))
            slope = X.T @ (chance - is_right) + _PRIOR * (weights - unchanged)
            curvature = (X.T * (chance * (1 - chance))) @ X + _PRIOR * np.eye(3)
            weights -= np.linalg.solve(curvature, slope)
        return cls(*weights.tolist())

    @classmethod
    def from_list(cls, stored: Any, name: str) -> "Calibration":
        is_whole = isinstance(stored, list) and len(stored) == len(cls._fields)
        if not (is_whole and all(isinstance(x, float) and math.isfinite(x) for x in stored)):
            raise ModelError(f"{name} is damaged (its calibration). Train it again.")
        return cls(*stored)

    def apply(self, record: Record) -> dict[str, Any]:
        """The record with other confidences for its phrases. Those of the tags stay."""
        changed = dict(record)
        if "confidence" in record:
            values = changed["confidence"] = list(record["confidence"])
            phrases = [i for i, n in enumerate(record["shape"]) if n < 0 and values[i] is not None]
            for node, (own, mean) in zip(
                phrases, log_odds([values[i] for i in phrases]), strict=True
            ):
                logit = self.phrase * own + self.sentence * mean + self.bias
                values[node] = 0.5 + 0.5 * math.tanh(logit / 2)
        if "alternatives" in record:
            changed["alternatives"] = list(map(self.apply, record["alternatives"]))
        return changed


def log_odds(posteriors: Sequence[float]) -> list[tuple[float, float]]:
    """For each phrase of a tree: those of its posterior, and those of the mean of all."""
    mean = _logit(sum(posteriors) / len(posteriors)) if posteriors else 0
    return [(_logit(posterior), mean) for posterior in posteriors]


def _logit(chance: float) -> float:
    chance = _SUREST if chance > _SUREST else 1 - _SUREST if chance < 1 - _SUREST else chance
    return math.log(chance / (1 - chance))
