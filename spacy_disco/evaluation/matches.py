"""Precision and recall over multisets."""

from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass


@dataclass
class Matches:
    """Running counts of gold items, parsed items and those in both. Scores are in percent."""

    gold: int = 0
    parsed: int = 0
    matched: int = 0

    def add(self, gold: Iterable[Hashable], parsed: Iterable[Hashable]) -> bool:
        """Count one sentence's items, and tell whether both sides have the same."""
        expected, found = Counter(gold), Counter(parsed)
        self.gold += expected.total()
        self.parsed += found.total()
        self.matched += (expected & found).total()
        return expected == found

    @property
    def precision(self) -> float:
        return percent(self.matched, self.parsed)

    @property
    def recall(self) -> float:
        return percent(self.matched, self.gold)

    @property
    def f1(self) -> float:
        return percent(2 * self.matched, self.gold + self.parsed)

    def scores(self, prefix: str = "") -> dict[str, float]:
        return {
            f"{prefix}f1": self.f1,
            f"{prefix}precision": self.precision,
            f"{prefix}recall": self.recall,
            f"{prefix}gold_brackets": self.gold,
            f"{prefix}parsed_brackets": self.parsed,
            f"{prefix}matched_brackets": self.matched,
        }


def percent(part: int, whole: int) -> float:
    return 100 * part / whole if whole else 0.0
