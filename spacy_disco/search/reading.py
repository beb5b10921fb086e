"""What the readers of both syntaxes share: their place in the text, names, and errors."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NoReturn

from ..errors import PatternError
from .conditions import ANY_NODE, AllOf, AnyOf, Condition, Name, Not
from .expressions import Expression, Malformed

MAX_NESTING = 50
REGEX = r"/((?:[^/\\]|\\.)*)/"

_SPACE = re.compile(r"\s*")


@dataclass
class Reading:
    """A pattern that has been read."""

    text: str
    is_tregex: bool = False
    condition: Condition = ANY_NODE
    names: tuple[str, ...] = ()
    labels: set[str] = field(default_factory=set)
    """Those that the pattern spells out."""
    categories: set[str] = field(default_factory=set)
    """Those that follow an `@`."""
    label_expressions: list[Expression] = field(default_factory=list)


def pattern_error(text: str, at: int | None, cause: str, kind: str = "pattern") -> PatternError:
    place = "" if at is None else f", character {at + 1}"
    error = PatternError(f"{kind} {text!r}{place}: {cause}")
    error.position, error.cause = at, cause
    return error


class Reader:
    def __init__(self, reading: Reading) -> None:
        self._reading, self._text = reading, reading.text
        self._at = self._nesting = self._negations = 0
        self._known: set[str] = set()
        """The names that may be set at this point."""

    def _whole(self, read: Callable[[], Condition]) -> Reading:
        self._reading.condition = read()
        self._expect(r"\Z", "a relation such as < or the end of the pattern")
        return self._reading

    def _any_of(self, read: Callable[[], Condition], separator: str) -> Condition:
        """Each choice may give the same names as the others, and cannot see theirs."""
        before, known = self._known, set()
        choices: list[Condition] = []
        while not choices or self._take(separator):
            self._known = set(before)
            choices.append(read())
            known |= self._known
        self._known = known
        return AnyOf(choices)

    def _all_of(self, read: Callable[[], Condition], separator: str) -> Condition:
        parts = [read()]
        while self._take(separator):
            parts.append(read())
        return AllOf(parts)

    def _negated(self, read: Callable[[], Condition]) -> Condition:
        self._negations += 1
        unwanted = read()
        self._negations -= 1
        return Not(unwanted)

    @contextmanager
    def _nested(self) -> Iterator[None]:
        self._nesting += 1
        if self._nesting > MAX_NESTING:
            self._fail(f"brackets are nested more than {MAX_NESTING} deep")
        yield
        self._nesting -= 1

    def _enclosed(self, read: Callable[[], Condition], bracket: str = ")") -> Condition:
        with self._nested():
            inside = read()
        self._expect(re.escape(bracket), f"a relation such as < or a closing bracket {bracket}")
        return inside

    def _new_name(self, regex: str) -> Name:
        name = self._expect(regex, "a name for the node")
        at = self._at - len(name)
        if self._negations:
            self._fail(f"{name} names a node that must not be there", at)
        if name in self._known:
            self._fail(f"two nodes are named {name}; for the same node again, write ={name}", at)
        self._known.add(name)
        if name not in self._reading.names:
            self._reading.names += (name,)
        return Name(name)

    def _known_name(self, regex: str) -> str:
        name = self._expect(regex, "the name of a node")
        if name not in self._known:
            self._fail(f"no node before this one is named {name}", self._at - len(name))
        return name

    def _expression(self, found: re.Match[str], ignores_case: bool = False) -> Expression:
        try:
            return Expression(found[1], ignores_case, is_java=self._reading.is_tregex)
        except Malformed as fault:
            at = found.start(1) + fault.position
            self._fail(f"the regular expression is malformed ({fault.cause})", at)

    def _number(self, found: re.Match[str], group: int) -> int:
        if not int(found[group]):
            self._fail("children are counted from 1, or backwards from -1", found.start(group))
        return int(found[group])

    def _take(self, regex: str, *, after_space: bool = True) -> re.Match[str] | None:
        if after_space and (space := _SPACE.match(self._text, self._at)):
            self._at = space.end()
        if match := re.compile(regex).match(self._text, self._at):
            self._at = match.end()
        return match

    def _expect(self, regex: str, what: str) -> str:
        if match := self._take(regex):
            return match[0]
        rest = self._text[self._at :].split()
        self._fail(f"expected {what}, found {repr(rest[0]) if rest else 'the end'}")

    def _fail(self, cause: str, at: int | None = None) -> NoReturn:
        raise pattern_error(self._text, self._at if at is None else at, cause)
