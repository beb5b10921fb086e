"""How much the dependencies count, which depends on how much the rest of the parser knows."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from ...grammars.grammar import Grammar
from ...parsing.input.scores import Mixing
from ...parsing.input.trust import Trust
from ..base import Scorer


class Rival(NamedTuple):
    """The rest of the parser."""

    grammar: Grammar
    is_starter: bool
    has_network: bool


class WeightedScorer(Scorer):
    @abstractmethod
    def trust_for(self, words: Sequence[str]) -> Trust | None:
        """That in the pipeline's tags, where those know more than the grammar."""


def between(low: Mixing, high: Mixing, share: float) -> Mixing:
    return Mixing(*(a + share * (b - a) for a, b in zip(low, high, strict=True)))


def ramp(value: float, zero: float, one: float) -> float:
    """A straight line between two points, and level beyond them."""
    return min(max((value - zero) / (one - zero), 0), 1)
