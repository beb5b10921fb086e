"""Laying a condition out as the steps that the compiled matcher runs."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import PatternError
from . import conditions as c
from .blocks import EDGES
from .matching import Operation
from .places import Kind

MAX_STEPS = 5000
"""The matcher may recurse once for each."""
NONE = -1


@dataclass(slots=True)
class Step:
    operation: Operation
    first: int = NONE
    """The steps inside this one: for the other node, the first choice, or what is negated."""
    second: int = NONE
    """The second choice, what a chain passes through, or the slot of a stretch's node."""
    slot: int = NONE
    source: int = NONE
    word_source: int = NONE
    low: int = 0
    """For a stretch, whether it follows a gap."""
    high: int = 0
    relation: c.Relation = c.SHARED_RELATIONS["=="]
    then: int = NONE
    """The next step that the same node must fit."""
    is_open: bool = False
    """Whether it or a step inside it has a slot."""
    counts: bool = False
    """Whether all ways to fit are counted."""


class Steps:
    def __init__(self, condition: c.Condition, names: Sequence[str], counts: bool) -> None:
        self.steps: list[Step] = []
        self.sources: list[c.Strings | str] = []
        """What the steps read: tests on text, and the names of columns of numbers."""
        self.slots: dict[object, int] = {name: slot for slot, name in enumerate(names)}
        self.columns: set[str] = set()
        self.entry = self._add(condition, NONE, counts)

    def needed(self, entry: int) -> list[int]:
        """The tests on text that some node must pass for these steps to fit."""
        found = []
        for number in self._sequence(entry):
            step = self.steps[number]
            if step.operation == Operation.TEXT:
                found.append(number)
            elif step.operation in (Operation.RELATED, Operation.CHAIN):
                found += self.needed(step.first)
        return found

    def tests(self, number: int) -> list[c.Strings]:
        """A step's test on text, and after it that for a word, where words are nodes."""
        step = self.steps[number]
        sources = [self.sources[each] for each in (step.source, step.word_source) if each != NONE]
        return [source for source in sources if isinstance(source, c.Strings)]

    def _add(self, condition: c.Condition, then: int, counts: bool) -> int:
        if isinstance(condition, c.AllOf):
            for part in reversed(condition.parts):
                then = self._add(part, then, counts)
            return then
        if isinstance(condition, c.AnyOf) and len(condition.parts) == 1:
            return self._add(condition.parts[0], then, counts)
        step = self._step(condition, counts)
        step.then, step.counts = then, counts
        inside = self._sequence(step.first)
        if step.operation == Operation.EITHER:
            inside += self._sequence(step.second)
        step.is_open = step.slot != NONE or any(self.steps[each].is_open for each in inside)
        self.steps.append(step)
        if len(self.steps) > MAX_STEPS:
            raise PatternError(f"it has more than {MAX_STEPS:,} tests and relations")
        return len(self.steps) - 1

    def _step(self, condition: c.Condition, counts: bool) -> Step:
        match condition:
            case c.Text():
                return self._text(Operation.TEXT, condition)
            case c.Range(attribute, low, high):
                return Step(Operation.RANGE, source=self._source(attribute), low=low, high=high)
            case c.AnyOf(parts):
                half = len(parts) // 2
                first = self._add(c.AnyOf(parts[:half]), NONE, counts)
                return Step(Operation.EITHER, first, self._add(c.AnyOf(parts[half:]), NONE, counts))
            case c.Not(unwanted):
                return Step(Operation.NOT, self._add(unwanted, NONE, counts=False))
            case c.Maybe(wanted):
                return Step(Operation.OPTIONAL, self._add(wanted, NONE, counts))
            case c.Related():
                return self._related(condition, counts)
            case c.Name(name):
                return Step(Operation.NAME, slot=self._slot(name))
            case c.Named(name):
                return Step(Operation.NAMED, slot=self._slot(name))
            case c.Alike(name, text):
                return self._text(Operation.ALIKE, text, self._slot(name))
            case c.Variable(name, text):
                return self._text(Operation.VARIABLE, text, self._slot((c.Variable, name)))
            case c.Stretch(name, after_gap):
                site, position = self._slot(name), self._slot(c.Stretch)
                return Step(Operation.STRETCH, second=site, slot=position, low=after_gap)
        raise TypeError(condition)

    def _text(self, operation: Operation, text: c.Text, slot: int = NONE) -> Step:
        step = Step(operation, slot=slot, source=self._source(text.strings))
        if text.of_words:
            step.word_source = self._source(text.of_words)
        return step

    def _related(self, related: c.Related, counts: bool) -> Step:
        other = self._add(related.other, NONE, counts)
        step = Step(Operation.RELATED, other, relation=related.relation)
        if related.via is not None:
            step.operation = Operation.CHAIN
            step.second = self._add(related.via, NONE, counts=False)
        if related.function:
            step.source = self._source(related.function)
        if related.relation.kind in (Kind.HEAD_CHILD, Kind.HEAD_DESCENDANT):
            self.columns.add("head_position")
        elif related.relation.kind == Kind.SECONDARY_CHILD:
            self.columns.update(EDGES)
        return step

    def _source(self, source: c.Strings | str) -> int:
        self.columns.add(source if isinstance(source, str) else source.attribute)
        if source not in self.sources:
            self.sources.append(source)
        return self.sources.index(source)

    def _slot(self, name: object) -> int:
        return self.slots.setdefault(name, len(self.slots))

    def _sequence(self, number: int) -> list[int]:
        numbers = []
        while number != NONE:
            numbers.append(number)
            number = self.steps[number].then
        return numbers
