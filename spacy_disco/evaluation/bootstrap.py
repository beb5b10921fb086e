"""The paired bootstrap test: would two systems differ as much on another sample of sentences?"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import TreebankError
from .comparison import Comparison

METRICS = ("f1", "disc_f1", "exact")
# Scores are ratios of counts, so two that are equal may differ in their last bits.
_ROUNDING = 1e-9


class Difference(NamedTuple):
    """In percent, but for `p`."""

    parsed: float
    other: float
    difference: float
    low: float
    high: float
    """The middle 95% of the samples' differences lie from `low` to `high`."""
    p: float
    """Two-sided: how often a sample's difference is as far from this one as this is from 0."""


def paired_bootstrap(
    parsed: Sequence[Comparison], other: Sequence[Comparison], samples: int = 10_000, seed: int = 0
) -> dict[str, Difference]:
    """Resample sentences with replacement, the same ones for both systems."""
    if not parsed or [s.gold_brackets for s in parsed] != [s.gold_brackets for s in other]:
        raise TreebankError("a paired test needs two systems' parses of the same gold trees")
    counts = np.array([[_counts(a), _counts(b)] for a, b in zip(parsed, other, strict=True)], float)
    size, random = len(counts), np.random.default_rng(seed)
    draws = (np.bincount(random.integers(size, size=size), minlength=size) for _ in range(samples))
    sampled = _scores(np.array([np.tensordot(times, counts, 1) for times in draws]))
    differences = sampled[:, 0] - sampled[:, 1]

    first, second = _scores(counts.sum(axis=0))
    observed = first - second
    as_far = np.abs(differences - observed) >= np.abs(observed) - _ROUNDING
    p = (as_far.sum(axis=0) + 1) / (samples + 1)
    low, high = np.percentile(differences, [2.5, 97.5], axis=0)
    rows = np.column_stack([first, second, observed, low, high, p]).tolist()
    return {metric: Difference(*row) for metric, row in zip(METRICS, rows, strict=True)}


def _counts(sentence: Comparison) -> list[tuple[int, int]]:
    """What a sentence adds to the numerator and the denominator of each metric."""
    kinds = sentence.matches(), sentence.matches(lambda bracket: bracket.is_discontinuous)
    return [*((2 * m.matched, m.gold + m.parsed) for m in kinds), (not sentence.errors, 1)]


def _scores(totals: NDArray[np.float64]) -> NDArray[np.float64]:
    return 100 * totals[..., 0] / np.maximum(totals[..., 1], 1)
