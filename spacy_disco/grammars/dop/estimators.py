"""Weights for explicit fragments (Sangati and Zuidema 2011, section 3.2)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np

from ..._util.progress import Progress, silent
from ..productions import Corpus, Floats, Ints
from ..settings import GrammarSettings
from .expectation import expect_fragments
from .fragments import SITE, FragmentGrammar
from .recurring import find_recurring
from .sharing import share_subtrees

_LEAST_WEIGHT = 1e-30
"""EM may all but forget a production, which must still cover what no larger fragment does."""


@dataclass(frozen=True)
class Evidence:
    """The fragments of a treebank, and the nodes at which each of them occurs."""

    corpus: Corpus
    fragments: FragmentGrammar
    nodes: Ints
    states: Ints

    @classmethod
    def collect(
        cls, corpus: Corpus, min_count: int, with_occurrences: bool, progress: Progress = silent
    ) -> "Evidence":
        found = find_recurring(corpus, min_count, progress, with_occurrences)
        production, left, right, tops = share_subtrees(found.preorder, found.ends, corpus.arities)
        n_productions = len(corpus.productions)
        count = np.zeros(len(production), np.int32)
        count[tops] = found.counts
        count[:n_productions] = corpus.counts
        fragments = FragmentGrammar(production, left, right, count, np.empty(0))
        states = np.repeat(tops, found.counts if with_occurrences else 0)
        is_large = states >= n_productions
        nodes = np.r_[np.arange(len(corpus.production), dtype=np.int32), found.nodes[is_large]]
        return cls(corpus, fragments, nodes, np.r_[corpus.production, states[is_large]])

    @cached_property
    def labels(self) -> Ints:
        return np.array([p.parent for p in self.corpus.productions])[self.fragments.production]

    def normalized(self, counts: np.ndarray) -> Floats:
        """Scale the weights of the fragments with the same root so that they sum to 1."""
        return counts / np.bincount(self.labels, counts)[self.labels]


def relative_frequency(evidence: Evidence, settings: GrammarSettings) -> Floats:
    return evidence.normalized(evidence.fragments.count.astype(float))


def equal_weights(evidence: Evidence, settings: GrammarSettings) -> Floats:
    """Each tree has the same weight, which its fragments share (equations 5 and 6)."""
    tree = np.searchsorted(evidence.corpus.roots, evidence.nodes, side="right")
    shares = 1 / np.bincount(tree)[tree]
    return evidence.normalized(np.bincount(evidence.states, shares, len(evidence.fragments.count)))


def bonnema(evidence: Evidence, settings: GrammarSettings) -> Floats:
    """The count, halved for each node below the root (Bonnema, Buying and Scha 1999)."""
    fragments = evidence.fragments
    below = evidence.corpus.arities[fragments.production].tolist()
    for state, children in enumerate(
        zip(fragments.left.tolist(), fragments.right.tolist(), strict=True)
    ):
        below[state] += sum(below[child] for child in children if child != SITE)
    return evidence.normalized(np.ldexp(fragments.count, -np.array(below)))


def maximum_likelihood(evidence: Evidence, settings: GrammarSettings) -> Floats:
    """EM from the relative frequencies, stopped early since it soon overfits."""
    rounds = reestimate(evidence, relative_frequency(evidence, settings))
    return next(islice(rounds, settings.ml_rounds - 1, None))[1]


def reestimate(evidence: Evidence, weights: Floats) -> Iterator[tuple[float, Floats]]:
    """For each round of EM, the log likelihood of the treebank before it and the new weights."""
    order = np.argsort(evidence.nodes, kind="stable")
    nodes, states = evidence.nodes[order], evidence.states[order]
    floor = _LEAST_WEIGHT * (evidence.fragments.count > 0)
    while True:
        likelihood, counts = expect_fragments(
            evidence.corpus, evidence.fragments, weights, nodes, states
        )
        weights = np.maximum(evidence.normalized(counts + floor), floor)
        yield likelihood, weights


ESTIMATORS: dict[str, Callable[[Evidence, GrammarSettings], Floats]] = {
    "rfe": relative_frequency,
    "ewe": equal_weights,
    "bonnema": bonnema,
    "ml": maximum_likelihood,
}


def double_dop(
    corpus: Corpus, settings: GrammarSettings, progress: Progress = silent
) -> FragmentGrammar:
    """The recurring fragments and all productions, with their weights."""
    with_occurrences = settings.estimator in ("ewe", "ml")
    evidence = Evidence.collect(corpus, settings.min_count, with_occurrences, progress)
    fragments, n = evidence.fragments, len(corpus.productions)
    weight = ESTIMATORS[settings.estimator](evidence, settings)
    weight[:n] += corpus.unseen / np.bincount(evidence.labels, fragments.count)[evidence.labels[:n]]
    return replace(fragments, weight=evidence.normalized(weight))
