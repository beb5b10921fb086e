"""The `Scorer` that a `DependencyModel` makes beside one grammar. The weights are from dev sets."""

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...parsing.input.scores import Mixing, PhraseScores
from ...parsing.input.trust import Trust
from ..base import Dependencies, Evidence
from .candidates import Arcs
from .classifier import FunctionClassifier, PhraseClassifier
from .domain import DomainClassifier
from .weighting import Rival, WeightedScorer, between, ramp

if TYPE_CHECKING:
    from .model import DependencyModel

_ADVISING, _LEADING = Mixing(0.15, 0.15, 1e-2, 0.5), Mixing(0.7, 0.73, 1e-2, 1)
_POOR_COVERAGE, _GOOD_COVERAGE = 0.86, 0.95
"""A pipeline leads if its dependencies hold nearly all of a treebank's phrases."""
_LEAST_LEAD, _LEAST_BESIDE_STARTER = 0.25, 0.6
_BESIDE_NETWORK = 0.5
_LEADING_PENN = Mixing(0.45, 0.67, 1e-2, 0.95, 0.35)
"""Penn trees are deep, so even a small grammar has rules for most, where flat trees need far more.
And English dependencies seldom cross, so the grammar is the better judge of gaps."""
_SMALL_TREEBANK, _LARGE_TREEBANK = 30_000, 200_000
"""In words. A scorer from a starter leads a small one's grammar, and advises a large one's."""
_HINT_WEIGHT, _ADVISING_HINT_WEIGHT = 1.0, 0.3
_PRIOR_SHARE = 0.5
"""The grammar's classifier also knows how common each function is, so this much is taken out."""


class DependencyScorer(WeightedScorer):
    def __init__(self, model: "DependencyModel", beside: Rival) -> None:
        grammar, is_starter, has_network = beside
        agreement = ramp(model.coverage, _POOR_COVERAGE, _GOOD_COVERAGE)
        self._keeps_tags = is_starter and agreement > 0.9
        self._lead = max(agreement, _LEAST_BESIDE_STARTER if is_starter else _LEAST_LEAD)
        self._leading = _LEADING_PENN if grammar.settings.scheme == "penn" else _LEADING
        if has_network:
            self._lead *= _BESIDE_NETWORK
        self._domain, self._smallness = None, 0.0
        if model.starter_words and not is_starter:
            self._domain = DomainClassifier.of(grammar.lexicon, model.starter_words)
            sizes = grammar.lexicon.known.counts.sum(), _LARGE_TREEBANK, _SMALL_TREEBANK
            self._smallness = 0 if has_network else ramp(*map(math.log, sizes))
        self.mixing = between(_ADVISING, self._leading, self._lead)
        self._labels = model.labels
        self._phrases = PhraseClassifier(model.phrase_weights, model.chains, len(model.labels))
        weight = _HINT_WEIGHT if self._domain is None else _ADVISING_HINT_WEIGHT
        self._functions = _function_classifier(model, grammar.functions.labels, weight)

    def mixing_for(self, sentence: Evidence) -> Mixing | None:
        """A scorer that knows only a starter counts for more where the grammar knows less."""
        if self._domain is None:
            return self.mixing
        ignorance = max(self._smallness, self._domain(sentence.words))
        return between(_ADVISING, self._leading, self._lead * ignorance)

    def trust_for(self, words: Sequence[str]) -> Trust | None:
        if self._keeps_tags:
            return "preferred"
        return "likely" if self._domain and self._domain(words) > 0.5 else None

    def score(self, sentences: Sequence[Evidence]) -> Iterable[PhraseScores | None]:
        for sentence in sentences:
            # The sentence's own words have their quotation marks as the treebank spells them.
            parse = sentence.dependencies
            yield parse and self._scores(parse._replace(words=sentence.words))

    def _scores(self, parse: Dependencies) -> PhraseScores:
        arcs = Arcs(parse)
        hints = None if self._functions is None else self._functions.predict(arcs)
        return PhraseScores(self._labels, *self._phrases.predict(arcs), True, hints)


def _function_classifier(
    model: "DependencyModel", functions: Sequence[str | None], weight: float
) -> FunctionClassifier | None:
    """For the grammar's `functions`, if it has any that the model knows."""
    known = {function: number for number, function in enumerate(model.functions)}
    if not any(function in known for function in functions if function):
        return None
    classes = [known.get(function, -1) for function in functions]
    counts = np.array(model.function_counts) + 1
    priors = np.log(counts / counts.sum(axis=1, keepdims=True))[:, classes]
    offsets = (-weight * _PRIOR_SHARE * priors).ravel().tolist()
    return FunctionClassifier(model.function_weights, classes, offsets, weight)
