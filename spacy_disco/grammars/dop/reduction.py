"""Goodman's reduction: all fragments of a treebank, without listing them.

A fragment is a walk down from a node of the treebank that either stops or goes on at each child.
So the grammar is the treebank itself, with the chance to start at each node and to stop at each
(Goodman 2003; for LCFRS, van Cranenburgh, Scha and Sangati 2011, section 4).
"""

import math
from dataclasses import dataclass

import numpy as np

from ..lcfrs import NONE
from ..productions import Corpus, Floats, Ints

_LEAST_WEIGHT = 1e-300


@dataclass(frozen=True)
class Reduction:
    """The distinct subtrees of the treebank, in the order of their productions."""

    production: Ints
    left: Ints
    right: Ints
    count: Ints
    start: Floats
    """The probability of all fragments with their root here, given the label."""
    stop: Floats
    """The share of the fragments from above that have a substitution site here."""

    @classmethod
    def of(cls, corpus: Corpus, estimator: str) -> "Reduction":
        numbers: dict[tuple[int, int, int], int] = {}
        subtree = [NONE] * len(corpus.production)
        arity, first_child = corpus.arities.tolist(), corpus.first_child.tolist()
        for node, rule in reversed(list(enumerate(corpus.production.tolist()))):
            children = subtree[first_child[node] : first_child[node] + arity[rule]]
            left, right = (*children, NONE, NONE)[:2]
            subtree[node] = numbers.setdefault((rule, left, right), len(numbers))
        # The number of fragments overflows a float on a long sentence, so this is its logarithm.
        log_size: list[float] = []
        for _, *children in numbers:
            below = (log_size[child] for child in children if child != NONE)
            log_size.append(sum(size + math.log1p(math.exp(-size)) for size in below))
        production, lefts, rights = np.array(list(numbers), np.int32).T
        count = np.bincount(subtree).astype(np.int32)
        label = np.array([rule.parent for rule in corpus.productions])[production]
        start, stop = _weights(estimator, label, count, np.array(log_size))
        order = np.lexsort((production[rights], production[lefts], production))
        place = np.append(np.argsort(order), NONE).astype(np.int32)
        columns: tuple[np.ndarray, ...] = (
            production,
            place[lefts],
            place[rights],
            count,
            start,
            stop,
        )
        return cls(*(column[order] for column in columns))


def _weights(estimator: str, label: Ints, count: Ints, log_size: Floats) -> tuple[Floats, Floats]:
    frequency = np.bincount(label, count)[label]
    if estimator == "bonnema":
        return count / frequency, np.full(len(count), 0.5)
    largest = np.zeros(label.max() + 1)
    np.maximum.at(largest, label, log_size)
    fragments = count * np.exp(log_size - largest[label])
    start = fragments / np.bincount(label, fragments)[label]
    if estimator == "ewe":
        start /= frequency
    return np.maximum(start, _LEAST_WEIGHT), np.maximum(
        np.exp(-np.logaddexp(0, log_size)), _LEAST_WEIGHT
    )
