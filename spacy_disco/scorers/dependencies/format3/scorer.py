"""Its weights, as a model file has them, and the `Scorer` that they make."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from ....grammars.parts import Part
from ....grammars.storage.validation import require_indices
from ....parsing.input.scores import Mixing, SpanScores
from ....parsing.input.trust import Trust
from ...base import Dependencies, Evidence
from ..domain import DomainClassifier
from ..weighting import Rival, WeightedScorer, between
from .classifier import SpanClassifier
from .features import Arcs

_LEAST_PROBABILITY = 3e-4
_BESIDE_STARTER, _FROM_OWN_TREEBANK = Mixing(0.6, 0.5), Mixing(0.22, 0.05, 1e-2)
_FAMILIAR, _FOREIGN = Mixing(0.15, 0, 1e-2), Mixing(0.4, 0.3, 1e-3)
"""For a scorer from the starter, by how much a sentence is like the grammar's treebank."""


@dataclass(frozen=True, eq=False)
class PartModel:
    relations: frozenset[str]
    parts: Sequence[Part]
    chains: Sequence[Sequence[int]]
    """The parts, by number, that training has seen together over one span."""
    weights: Sequence[np.ndarray]
    domain: DomainClassifier | None

    @classmethod
    def from_dict(cls, content: dict[str, Any]) -> "PartModel":
        """Check all that compiled code will trust, and raise a `ValueError` for what is wrong."""
        parts = TypeAdapter(list[Part]).validate_python(content["parts"])
        chains = TypeAdapter(list[list[int]]).validate_python(content["chains"])
        node_weights, first_pair, pair_chain, chain_weights = weights = content["weights"]
        n_rows, n_pairs = len(node_weights), len(chain_weights)
        require_indices(first_pair, n_rows + 1, 0, n_pairs + 1, "the dependency scorer's rows")
        require_indices(pair_chain, n_pairs, 0, len(chains), "the dependency scorer's pairs")
        if not (
            n_rows.bit_count() == 1
            and n_pairs
            and parts
            and all(0 <= part < len(parts) for chain in chains for part in chain)
            and all(_is_finite_vector(values) for values in (node_weights, chain_weights))
        ):
            raise ValueError("a wrong value in the dependency scorer")
        domain = TypeAdapter(DomainClassifier | None).validate_python(content["foreignness"])
        return cls(frozenset(map(str, content["relations"])), parts, chains, weights, domain)

    def to_dict(self) -> dict[str, Any]:
        return {
            "relations": sorted(self.relations),
            "parts": self.parts,
            "chains": self.chains,
            "weights": self.weights,
            "foreignness": self.domain and asdict(self.domain),
        }

    def scorer(self, beside: Rival) -> WeightedScorer:
        return _PartScorer(self, beside.is_starter)


class _PartScorer(WeightedScorer):
    def __init__(self, model: PartModel, is_starter: bool) -> None:
        self.mixing = _BESIDE_STARTER if is_starter else _FROM_OWN_TREEBANK
        self._domain = None if is_starter else model.domain
        self.parts = model.parts
        self._classifier = SpanClassifier(model.weights, model.chains, len(model.parts))

    def mixing_for(self, sentence: Evidence) -> Mixing | None:
        if self._domain is None:
            return self.mixing
        return between(_FAMILIAR, _FOREIGN, self._domain(sentence.words))

    def trust_for(self, words: Sequence[str]) -> Trust | None:
        return "likely" if self._domain and self._domain(words) > 0.5 else None

    def score(self, sentences: Sequence[Evidence]) -> Iterable[SpanScores | None]:
        return (each.dependencies and self._scores(each.dependencies) for each in sentences)

    def _scores(self, parse: Dependencies) -> SpanScores:
        tags = ["|".join(tag.split("|")[:2]) for tag in parse.tags]
        is_punctuation = list(map(_is_ignored, parse.words))
        arcs = Arcs(parse.words, tags, parse.heads, parse.relations, is_punctuation)
        return SpanScores(None, *self._classifier.predict(arcs, _LEAST_PROBABILITY), None)


def _is_ignored(word: str) -> bool:
    """The weights were learned with this test for punctuation."""
    return not word.isalnum() and all(
        c == "`" or (unicodedata.category(c)[0] == "P" and c not in "%&#§@") for c in word
    )


def _is_finite_vector(values: np.ndarray) -> bool:
    return values.dtype == np.float32 and values.ndim == 1 and bool((abs(values) < 1e6).all())
