"""All chains of unary rules over one span, as a few sums."""

import numpy as np

from ...grammars.lcfrs import NONE, Lcfrs

Sums = list[tuple[int, list[tuple[int, float]]]]
"""Steps to take in order. Each adds to a label its terms: other labels, times a weight."""


def unary_closure(pcfg: Lcfrs) -> tuple[Sums, Sums]:
    """The steps for inside values, and those for outside values.

    They are Gaussian elimination on `x = b + Ux`, so a cycle sums to its limit, and without
    cycles they are just the rules from the bottom up, and from the top down.
    """
    unary = pcfg.right == NONE
    weights, lower, upper = np.zeros((3, len(pcfg.symbols), len(pcfg.symbols)))
    weights[pcfg.parent[unary], pcfg.left[unary]] = pcfg.probability[unary]
    order = np.argsort(pcfg.unary_rank, kind="stable")
    loops = {}
    for pivot in order.tolist():
        loop = min(weights[pivot, pivot], 1 - 1e-6)
        if loop:
            weights[pivot, pivot] = 0
            weights[pivot] /= 1 - loop
            loops[pivot] = loop / (1 - loop)
        upper[pivot], lower[:, pivot] = weights[pivot], weights[:, pivot]
        later, above = np.flatnonzero(weights[pivot]), np.flatnonzero(weights[:, pivot])
        weights[np.ix_(above, later)] += np.outer(weights[above, pivot], weights[pivot, later])
        weights[pivot] = weights[:, pivot] = 0
    inside = _substitution(lower, order, loops) + _substitution(upper, order[::-1], {})
    outside = _substitution(upper.T, order, {}) + _substitution(lower.T, order[::-1], loops)
    return inside, outside


def _substitution(triangle: np.ndarray, order: np.ndarray, loops: dict[int, float]) -> Sums:
    """A sum's newest terms come last, so the processor can start on it before they are ready."""
    sums: Sums = []
    for label in order.tolist():
        sources = order[triangle[label, order] != 0]
        terms = zip(sources.tolist(), triangle[label, sources].tolist(), strict=True)
        sums.append((label, list(terms)))
        if label in loops:
            sums.append((label, [(label, loops[label])]))
    return sums
