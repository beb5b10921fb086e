"""One sentence as it was scored, from which breakdowns and tests are worked out."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from ..trees import Tree
from .brackets import Bracket
from .matches import Matches


class Comparison(NamedTuple):
    number: int
    """Counted from 1, over all sentences, those that were too long included."""
    gold: Tree
    parsed: Tree
    gold_brackets: list[Bracket]
    parsed_brackets: list[Bracket]

    @property
    def missed(self) -> list[Bracket]:
        return list((Counter(self.gold_brackets) - Counter(self.parsed_brackets)).elements())

    @property
    def spurious(self) -> list[Bracket]:
        return list((Counter(self.parsed_brackets) - Counter(self.gold_brackets)).elements())

    @property
    def errors(self) -> int:
        return len(self.missed) + len(self.spurious)

    def matches(self, counts: Callable[[Bracket], bool] = lambda _: True) -> Matches:
        matches = Matches()
        sides = self.gold_brackets, self.parsed_brackets
        matches.add(*([bracket for bracket in side if counts(bracket)] for side in sides))
        return matches
