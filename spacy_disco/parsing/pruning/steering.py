"""From a user's constraints to the engine's, with boosts that steer the dense chart."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ...grammars.approximation import Approximation
from ...grammars.productions import Symbol
from ...trees.tree import components
from ..input.scores import Constraint
from .constraints import ANY, Constraints
from .labels import Labels, is_shown

Run = tuple[int, int]

_BOOST = 1e3


class ConstraintMaker:
    def __init__(
        self, labels: Labels, symbols: Sequence[Symbol], coarse: Approximation | None
    ) -> None:
        self._numbers = labels.numbers
        # The dense chart's symbols for a label, by its number of parts and the place of the part.
        self._parts: dict[tuple[str | None, int, int], set[int]] = defaultdict(set)
        self._intermediates: list[int] = []
        if coarse is None:
            return
        for symbol, parts in zip(symbols, coarse.parts, strict=True):
            for place, part in enumerate(parts if is_shown(symbol) else ()):
                self._parts[symbol.label, len(parts), place].add(part)
                if not symbol.is_tag:
                    self._parts[None, len(parts), place].add(part)
        marks = enumerate(symbol.marks for symbol in coarse.pcfg.symbols)
        self._intermediates = [n for n, m in marks if m.is_intermediate and m.component is None]

    def __call__(self, constraints: Sequence[Constraint], counted: int, length: int) -> Constraints:
        """`counted` is the bit set of the words that are not punctuation marks."""
        phrases, required_runs = [], []
        boosts: list[tuple[int, int, int, float]] = []
        for constraint in constraints:
            label, words, is_required = constraint
            runs = _runs(words, counted)
            number = ANY if label is None else self._numbers[label]
            phrases.append((number, words, len(runs) > 1, is_required))
            if is_required:
                required_runs += runs
            boosts += self._boosts(constraint, runs)
            # The phrase may have the marks at its edges.
            whole = components(words) if counted & ~words else [(0, length)]
            if len(whole) == 1 and whole != runs and (label or not is_required):
                boosts += self._boosts(constraint, whole)
        return Constraints(length, counted, phrases, required_runs, boosts)

    def _boosts(
        self, constraint: Constraint, runs: Sequence[Run]
    ) -> Iterator[tuple[int, int, int, float]]:
        label, _, is_required = constraint
        if is_required and label is None and len(runs) == 1:
            yield from ((symbol, *runs[0], 1 / _BOOST) for symbol in self._intermediates)
        elif is_required or len(runs) == 1:  # Other phrases may share a part of a forbidden one.
            factor = _BOOST if is_required else 1 / _BOOST
            for place, run in enumerate(runs):
                for symbol in sorted(self._parts.get((label, len(runs), place), ())):
                    yield symbol, *run, factor


def _runs(words: int, counted: int) -> list[Run]:
    """The contiguous parts of a phrase. Marks neither begin, end nor interrupt one."""
    runs: list[Run] = []
    for start, end in components(words & counted):
        if runs and not counted & (1 << start) - (1 << runs[-1][1]):
            start = runs.pop()[0]
        runs.append((start, end))
    return runs
