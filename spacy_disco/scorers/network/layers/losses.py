"""Cross-entropies. Each gives the sum of the losses, and the gradient for the logits."""

import numpy as np
from numpy.typing import NDArray

from .affine import Array

_LIMIT = 30
"""On logits, since subnormal gradients would slow down every product that they reach."""


def log_softmax(logits: Array) -> Array:
    shifted = logits - logits.max(axis=1, keepdims=True)
    return shifted - np.log(np.exp(shifted).sum(axis=1, keepdims=True))


def softmax_loss(logits: Array, truth: NDArray[np.integer]) -> tuple[float, Array]:
    """A row whose truth is negative does not count."""
    rows, gradient = np.flatnonzero(truth >= 0), np.zeros_like(logits)
    logs = log_softmax(logits[rows])
    gradient[rows] = np.exp(np.maximum(logs, -_LIMIT))
    gradient[rows, truth[rows]] -= 1
    return -float(logs[np.arange(len(rows)), truth[rows]].sum()), gradient


def sigmoid(logits: Array) -> Array:
    return 1 / (1 + np.exp(-np.clip(logits, -_LIMIT, _LIMIT)))


def binary_loss(logits: Array, truth: NDArray[np.bool_]) -> tuple[float, Array]:
    softplus = np.maximum(logits, 0) + np.log1p(np.exp(-np.minimum(np.abs(logits), _LIMIT)))
    return float((softplus - logits * truth).sum()), sigmoid(logits) - truth
