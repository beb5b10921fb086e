"""Cross-entropies. Each gives the sum of the losses, and the gradient for the logits."""

import numpy as np
from numpy.typing import NDArray

from .affine import Array

_LIMIT = 30
"""On logits, since subnormal gradients would slow down every product that they reach."""


def log_softmax(logits: Array) -> Array:
    shifted = logits - logits.max(axis=1, keepdims=True)
    return shifted - np.log(np.exp(shifted).sum(axis=1, keepdims=True))


def sigmoid(logits: Array) -> Array:
    return 1 / (1 + np.exp(-np.clip(logits, -_LIMIT, _LIMIT)))


def binary_loss(logits: Array, truth: NDArray[np.bool_]) -> tuple[float, Array]:
    softplus = np.maximum(logits, 0) + np.log1p(np.exp(-np.minimum(np.abs(logits), _LIMIT)))
    return float((softplus - logits * truth).sum()), sigmoid(logits) - truth


def grouped_loss(
    logits: Array, sizes: NDArray[np.intp], truth: NDArray[np.intp]
) -> tuple[float, Array]:
    """A softmax over each run of logits. The `truth` counts from the start of its run."""
    if not len(logits):
        return 0.0, logits
    starts = sizes.cumsum() - sizes
    shifted = logits - np.repeat(np.maximum.reduceat(logits, starts), sizes)
    gradient = np.exp(np.maximum(shifted, -_LIMIT))
    totals = np.add.reduceat(gradient, starts)
    gradient /= np.repeat(totals, sizes)
    gradient[starts + truth] -= 1
    return float((np.log(totals) - shifted[starts + truth]).sum()), gradient
