"""The labels that a user sees, numbered, so that scores and constraints can name forest items."""

from collections import Counter
from collections.abc import Sequence

from ...grammars.lcfrs import NONE, Lcfrs
from ...grammars.parts import top_down
from ...grammars.productions import Symbol
from ...trees import ROOT


class Labels:
    """Phrase labels come first, those that tend to lie higher before the others. Tags follow."""

    def __init__(self, rules: Lcfrs) -> None:
        phrases = {symbol.label for symbol in rules.symbols[rules.n_tags :]} - {ROOT}
        self.phrases = top_down(sorted(phrases), _unary_counts(rules))
        names = dict.fromkeys([*self.phrases, *rules.tags])
        self.numbers = {label: number for number, label in enumerate(names)}

    def of(self, symbols: Sequence[Symbol]) -> list[int]:
        """`NONE` for a symbol that is not in the finished tree, over the same words."""
        return [self.numbers[symbol.label] if is_shown(symbol) else NONE for symbol in symbols]


def is_shown(symbol: Symbol) -> bool:
    marks = symbol.marks
    return symbol.label != ROOT and not marks.is_intermediate and marks.component is None


def _unary_counts(rules: Lcfrs) -> Counter[tuple[str, str]]:
    """How often one phrase is the only child of another."""
    counts: Counter[tuple[str, str]] = Counter()
    chosen = (rules.right == NONE) & (rules.left >= rules.n_tags)
    for rule, count in zip(rules.rules(chosen), rules.count[chosen].tolist(), strict=True):
        upper, lower = rules.symbols[rule.parent], rules.symbols[rule.children[0]]
        if is_shown(upper) and is_shown(lower) and upper.label != lower.label:
            counts[upper.label, lower.label] += round(count)
    return counts
