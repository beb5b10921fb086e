"""How much the dependencies count, which depends on how much the grammar knows."""

from collections.abc import Sequence
from typing import NamedTuple

from ...parsing.input.scores import Mixing
from ...parsing.input.trust import Trust
from ..base import Evidence, Scorer
from .domain import DomainClassifier


class Weighting(NamedTuple):
    starter: Mixing
    """Beside a starter's grammar, which knows far less than a dependency parser."""
    own_treebank: Mixing
    """The scorer has learned from the same trees as the grammar."""
    familiar: Mixing
    """The scorer knows only a starter, and the sentence is like those of the grammar's treebank."""
    foreign: Mixing
    """The same for a sentence that is unlike those."""
    tags_beside_starter: Trust = "likely"


class WeightedScorer(Scorer):
    def __init__(
        self, weighting: Weighting, is_starter: bool, domain: DomainClassifier | None
    ) -> None:
        """There is a `domain` if the scorer knows only a starter."""
        self._weighting, self._is_starter = weighting, is_starter
        self._domain = None if is_starter else domain
        self.mixing = weighting.starter if is_starter else weighting.own_treebank

    def mixing_for(self, sentence: Evidence) -> Mixing | None:
        if self._domain is None:
            return self.mixing
        share = self._domain(sentence.words)
        ends = zip(self._weighting.familiar, self._weighting.foreign, strict=True)
        return Mixing(*(low + share * (high - low) for low, high in ends))

    def trust_for(self, words: Sequence[str]) -> Trust | None:
        """That in the pipeline's tags, where those know more than the grammar."""
        if self._is_starter:
            return self._weighting.tags_beside_starter
        return "likely" if self._domain is not None and self._domain(words) > 0.5 else None
