"""The `Scorer` that a `DependencyModel` makes beside one grammar."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...grammars.grammar import Grammar
from ...parsing.input.scores import Mixing, PhraseScores
from ..base import Dependencies, Evidence
from .candidates import Arcs
from .classifier import FunctionClassifier, PhraseClassifier
from .domain import DomainClassifier
from .weighting import WeightedScorer, Weighting

if TYPE_CHECKING:
    from .model import DependencyModel

_WEIGHTING = Weighting(
    starter=Mixing(0.5, 0.6, 1e-2),
    own_treebank=Mixing(0.3, 0.3, 1e-2),
    familiar=Mixing(0.15, 0.1, 1e-2),
    foreign=Mixing(0.4, 0.5, 1e-2),
)
_HINT_WEIGHT, _FOREIGN_HINT_WEIGHT = 1.0, 0.3
"""The second is for a scorer that knows only a starter, beside a grammar that knows more."""
_PRIOR_SHARE = 0.5
"""The grammar's classifier also knows how common each function is, so this much is taken out."""


class DependencyScorer(WeightedScorer):
    def __init__(self, model: "DependencyModel", grammar: Grammar, is_starter: bool) -> None:
        domain = None
        if model.starter_words and not is_starter:
            domain = DomainClassifier.of(grammar.lexicon, model.starter_words)
        super().__init__(_WEIGHTING, is_starter, domain)
        self._labels = model.labels
        self._phrases = PhraseClassifier(model.phrase_weights, model.chains, len(model.labels))
        weight = _HINT_WEIGHT if domain is None else _FOREIGN_HINT_WEIGHT
        self._functions = _function_classifier(model, grammar.functions.labels, weight)

    def score(self, sentences: Sequence[Evidence]) -> Iterable[PhraseScores | None]:
        return (each.dependencies and self._scores(each.dependencies) for each in sentences)

    def _scores(self, parse: Dependencies) -> PhraseScores:
        arcs = Arcs(parse)
        hints = self._functions and self._functions.predict(arcs)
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
