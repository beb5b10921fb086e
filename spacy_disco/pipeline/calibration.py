"""Turning the parser's posteriors into the chance that a phrase is right."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..errors import ModelError
from ..trees import Tree
from ..trees.records import Record

_SUREST = 1 - 1e-4
_PRIOR = 1.0
"""How hard the fit is pulled towards leaving the posteriors as they are."""


class Calibration(NamedTuple):
    """Platt scaling with one more input, the share of the sentence's words that are rare.

    That is high where the text is unlike the treebank, and so helps on other genres.
    """

    posterior: float
    rare_words: float
    bias: float

    @classmethod
    def fit(cls, inputs: Sequence[tuple[float, float]], is_right: Sequence[bool]) -> "Calibration":
        """Logistic regression by Newton's method, on the `inputs_of` held-out phrases."""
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
            shapes = record["shape"]
            phrases = [node for node, shape in enumerate(shapes) if shape < 0]
            rare = len(record.get("signatures", ())) / max(len(shapes) - len(phrases), 1)
            slope, shift = self.posterior / 2, (self.rare_words * rare + self.bias) / 2
            for node in phrases:
                if values[node] is not None:
                    values[node] = 0.5 + 0.5 * math.tanh(slope * _logit(values[node]) + shift)
        if "alternatives" in record:
            changed["alternatives"] = list(map(self.apply, record["alternatives"]))
        return changed


def inputs_of(tree: Tree) -> list[tuple[float, float]]:
    """For each phrase that has a posterior: its log odds, and the share of rare words."""
    posteriors = (node.confidence for node in tree.phrases() if node.confidence is not None)
    return [(_logit(posterior), len(tree.signatures) / len(tree)) for posterior in posteriors]


def _logit(chance: float) -> float:
    chance = _SUREST if chance > _SUREST else 1 - _SUREST if chance < 1 - _SUREST else chance
    return math.log(chance / (1 - chance))
