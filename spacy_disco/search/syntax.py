"""Reading a pattern in the style of tgrep and Tregex, by recursive descent.

pattern    = node [either]
either     = both {"|" both}
both       = link {["&"] link}
link       = ["!"] (RELATION node | "(" either ")")
node       = "(" pattern ")" | (["!"] ("*" | ["@"] values) [attributes] | attributes) ["=" NAME]
attributes = "[" attribute {"," attribute} "]"
attribute  = NAME ("=" | "!=") values | NAME COMPARISON NUMBER
values     = value {"|" value}
value      = BARE | '"' TEXT '"' | "/" REGEX "/" ["i"]
"""

import operator
import re
from collections.abc import Callable
from typing import NoReturn

from ..errors import PatternError
from ..evaluation.labels import category
from .filters import Filter, all_of, any_of, named, negated, related, where
from .nodes import NUMBERS, RELATIONS, TEXTS, TREGEX_SIGNS, Relation, nth_child

MAX_NESTING = 50

_COMPARISONS = {
    "<=": operator.le,
    ">=": operator.ge,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}
_SIGNS = sorted([*RELATIONS, *TREGEX_SIGNS], key=len, reverse=True)
# The hyphen of `<<-NONE-` belongs to the tag.
_RELATION = rf"(?:{'|'.join(map(re.escape, _SIGNS))})(?!(?<=-)(?:NONE|[LR]RB)-)"
_NTH_CHILD = r"([<>])(-?[0-9]{1,9})(?=[\s(\[/\"*@!])"
_LINK_AHEAD = rf"(?=[\s!(]*(?:{_RELATION}))"
_BARE = r"""[^\s()\[\]<>.,$^!&|=*/"'#:][^\s()\[\]<>.,$^!&|=*/"]*"""
_QUOTED = r'"((?:[^"\\]|\\.)*)"'
_REGEX = r"/((?:[^/\\]|\\.)*)/(i\b)?"


def _has_function(function: str, wanted: str) -> bool:
    """`SBJ` is one of the functions of `PRD-SBJ-1`."""
    return function == wanted or set(re.split("[-=]", wanted)) <= set(re.split("[-=]", function))


def _has_category(label: str, wanted: str) -> bool:
    """Some parsers start the label of a binarized node with `@`, so that is taken literally too."""
    return wanted in (label, category(label)) or label == f"@{wanted}"


_TESTS = {
    "function": (TEXTS["function"], _has_function),
    "category": (TEXTS["label"], _has_category),
}


class PatternReader:
    def __init__(self, text: str) -> None:
        self._text, self._at, self._nesting = text, 0, 0
        self.labels: set[str] = set()
        """Those that the pattern spells out."""
        self.categories: set[str] = set()
        """Those that follow an `@`."""

    def read(self) -> Filter:
        pattern = self._pattern()
        self._expect(r"\Z", "a relation such as < or the end of the pattern")
        return pattern

    def _pattern(self) -> Filter:
        node = self._node()
        return self._all_of([node, self._either()]) if self._take(_LINK_AHEAD) else node

    def _either(self) -> Filter:
        options = [self._both()]
        while self._take(r"\|"):
            options.append(self._both())
        return any_of(options)

    def _both(self) -> Filter:
        links = [self._link()]
        while self._take(f"&|{_LINK_AHEAD}"):
            links.append(self._link())
        return self._all_of(links)

    def _link(self) -> Filter:
        is_negated = self._take("!")
        if self._take(r"\("):
            link = self._enclosed(self._either)
        else:
            link = related(self._relation(), self._node())
        if is_negated and link.names:
            self._fail(f"{link.names[0]} names a node that must not be there")
        return negated(link) if is_negated else link

    def _relation(self) -> Relation:
        if nth := self._take(_NTH_CHILD):
            if not int(nth[2]):
                self._at = nth.start(2)
                self._fail("children are counted from 1, or backwards from -1")
            return nth_child(nth[1], int(nth[2]))
        sign = self._expect(_RELATION, "a relation such as <")
        return RELATIONS[TREGEX_SIGNS.get(sign, sign)]

    def _all_of(self, filters: list[Filter]) -> Filter:
        joined = all_of(filters)
        if twice := next((name for name in joined.names if joined.names.count(name) > 1), None):
            self._fail(f"two nodes are named {twice}")
        return joined

    def _node(self) -> Filter:
        if self._take(r"\("):
            return self._enclosed(self._pattern)
        if self._take("(?==)"):
            self._fail("a name cannot stand for its node again; to name any node, write *=name")
        tests = []
        if not self._take(r"\*|__\b|(?=\[)"):
            is_negated = bool(self._take("!"))
            tests.append(self._values("category" if self._take("@") else "label", is_negated))
        if self._take(r"\["):
            tests.append(self._attribute())
            while self._take(","):
                tests.append(self._attribute())
            self._expect(r"\]", "a comma or ]")
        if self._take("="):
            tests.append(named(self._expect(r"\w+", "a name for the node")))
        return all_of(tests)

    def _enclosed(self, read: Callable[[], Filter]) -> Filter:
        self._nesting += 1
        if self._nesting > MAX_NESTING:
            self._fail(f"brackets are nested more than {MAX_NESTING} deep")
        inside = read()
        self._expect(r"\)", "a relation such as < or a closing bracket")
        self._nesting -= 1
        return inside

    def _attribute(self) -> Filter:
        names = [*TEXTS, *NUMBERS]
        name = self._expect(rf"(?:{'|'.join(names)})\b", f"one of {', '.join(names)}")
        if name in TEXTS:
            return self._values(name, is_negated=self._expect("!?=", "= or !=") == "!=")
        compare = _COMPARISONS[self._expect("|".join(_COMPARISONS), "a comparison such as >")]
        number = int(self._expect("[0-9]{1,9}", "a number"))
        return where(lambda place: compare(NUMBERS[name](place), number))

    def _values(self, name: str, is_negated: bool) -> Filter:
        values = [self._value(name)]
        while self._take(rf"\|(?!{_LINK_AHEAD})"):
            values.append(self._value(name))
        texts = {value for value in values if isinstance(value, str)}
        regexes = [value for value in values if not isinstance(value, str)]
        if name == "label":
            self.labels |= texts
        elif name == "category":
            self.categories |= texts
        attribute, is_same = _TESTS.get(name) or (TEXTS[name], operator.eq)

        def fits(text: str | None) -> bool:
            if text is None:
                return False
            return any(is_same(text, t) for t in texts) or any(r.search(text) for r in regexes)

        return where(lambda place: fits(attribute(place)) != is_negated)

    def _value(self, name: str) -> str | re.Pattern[str]:
        if name == "category":
            self._take("@")  # It may be said again for each alternative.
        if quoted := self._take(_QUOTED):
            return re.sub(r'\\(["\\])', r"\1", quoted[1])
        if regex := self._take(_REGEX):
            try:
                return re.compile(regex[1], re.IGNORECASE if regex[2] else 0)
            except re.error as error:
                self._at = regex.start(1) + (error.pos or 0)
                self._fail(f"the regular expression is malformed ({error.msg})")
        return self._expect(_BARE, f'a {name}, "quoted text" or a /regular expression/')

    def _take(self, regex: str) -> re.Match[str] | None:
        self._at = len(self._text) - len(self._text[self._at :].lstrip())
        if match := re.compile(regex).match(self._text, self._at):
            self._at = match.end()
        return match

    def _expect(self, regex: str, what: str) -> str:
        if match := self._take(regex):
            return match[0]
        rest = self._text[self._at :].split()
        self._fail(f"expected {what}, found {repr(rest[0]) if rest else 'the end'}")

    def _fail(self, cause: str) -> NoReturn:
        raise PatternError(f"pattern {self._text!r}, character {self._at + 1}: {cause}")
