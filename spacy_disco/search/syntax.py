"""Reading a pattern in the native syntax, by recursive descent.

pattern    = node [either]
either     = both {"|" both}
both       = link {["&"] link}
link       = ["!"] (RELATION node | "(" either ")")
node       = "(" pattern ")" | "=" NAME
           | (["!"] ("*" | ["@"] values) [attributes] | attributes) ["=" NAME]
attributes = "[" attribute {"," attribute} "]"
attribute  = NAME ("=" | "!=") values | NAME COMPARISON NUMBER
values     = value {"|" value}
value      = BARE | '"' TEXT '"' | "/" REGEX "/" ["i"]
"""

import re

from . import conditions as c
from .attributes import TEXTS, comparison, text_test
from .blocks import NUMBERS
from .expressions import Expression
from .places import Kind
from .reading import REGEX, Reader, Reading

RELATIONS = c.SHARED_RELATIONS | c.with_converses(
    {
        ("$.", "$,"): Kind.ADJACENT_SISTER,
        ("$+", "$-"): Kind.ADJACENT_SISTER,
        ("$..", "$,,"): Kind.FOLLOWING_SISTER,
        ("$++", "$--"): Kind.FOLLOWING_SISTER,
        ("^<", "^>"): Kind.IN_GAP,
    }
)

_SIGNS = sorted(RELATIONS, key=len, reverse=True)
# The hyphen of `<<-NONE-` belongs to the tag.
_RELATION = rf"(?:{'|'.join(map(re.escape, _SIGNS))})(?!(?<=-)(?:NONE|[LR]RB)-)"
_NODE_AHEAD = r"(?=[\s(\[/\"*@!=])"
_NTH_CHILD = rf"([<>])(-?[0-9]{{1,9}}){_NODE_AHEAD}"
_SECONDARY = rf"([<>])~([\w:-]*){_NODE_AHEAD}"
_LINK_AHEAD = rf"(?=[\s!(]*(?:{_RELATION}))"
_BARE = r"""[^\s()\[\]<>.,$^!&|=*/"'#:][^\s()\[\]<>.,$^!&|=*/"]*"""
_QUOTED = r'"((?:[^"\\]|\\.)*)"'
_NAME = r"\w+"
_ATTRIBUTE = rf"morph\.\w+(?:\[\w+\])?|(?:{'|'.join([*TEXTS, *NUMBERS])})\b"


class NativeReader(Reader):
    def __init__(self, text: str) -> None:
        super().__init__(Reading(text))

    def read(self) -> Reading:
        return self._whole(self._pattern)

    def _pattern(self) -> c.Condition:
        node = self._node()
        return c.AllOf([node, self._either()]) if self._take(_LINK_AHEAD) else node

    def _either(self) -> c.Condition:
        return self._any_of(lambda: self._all_of(self._link, f"&|{_LINK_AHEAD}"), r"\|")

    def _link(self) -> c.Condition:
        return self._negated(self._plain_link) if self._take("!") else self._plain_link()

    def _plain_link(self) -> c.Condition:
        if self._take(r"\("):
            return self._enclosed(self._either)
        function = None
        if nth := self._take(_NTH_CHILD):
            relation = c.Relation(Kind.NTH_CHILD, nth[1] == ">", self._number(nth, 2))
        elif edge := self._take(_SECONDARY):
            relation = c.Relation(Kind.SECONDARY_CHILD, edge[1] == ">")
            if edge[2]:
                function = text_test("function", [edge[2]])._replace(attribute="edge_function")
        else:
            relation = RELATIONS[self._expect(_RELATION, "a relation such as <")]
        return c.Related(relation, self._node(), function=function)

    def _node(self) -> c.Condition:
        if self._take(r"\("):
            return self._enclosed(self._pattern)
        if self._take("="):
            return c.Named(self._known_name(_NAME))
        tests = []
        if not self._take(r"\*|__\b|(?=\[)"):
            is_negated = bool(self._take("!"))
            tests.append(self._values("category" if self._take("@") else "label", is_negated))
        if self._take(r"\["):
            tests.append(self._all_of(self._attribute, ","))
            self._expect(r"\]", "a comma or ]")
        if self._take("=(?!=)"):
            tests.append(self._new_name(_NAME))
        return c.AllOf(tests)

    def _attribute(self) -> c.Condition:
        name = self._expect(_ATTRIBUTE, f"one of {', '.join([*TEXTS, *NUMBERS])}")
        if name not in NUMBERS:
            return self._values(name, is_negated=self._expect("!?=", "= or !=") == "!=")
        sign = self._expect("[<>!]=|[<>=]", "a comparison such as >")
        if name == "confidence":
            number = self._expect(r"0?\.[0-9]+|1\.0*|[01](?![0-9.])", "a number from 0 to 1")
        else:
            number = self._expect("[0-9]{1,9}", "a number")
        return comparison(name, sign, float(number))

    def _values(self, name: str, is_negated: bool) -> c.Condition:
        values = [self._value(name)]
        while self._take(rf"\|(?!{_LINK_AHEAD})"):
            values.append(self._value(name))
        texts = [value for value in values if isinstance(value, str)]
        expressions = [value for value in values if not isinstance(value, str)]
        if name == "label":
            self._reading.labels.update(texts)
            self._reading.label_expressions += expressions
        elif name == "category":
            self._reading.categories.update(texts)
        test = c.Text(text_test(name, texts, expressions))
        return c.Not(test) if is_negated else test

    def _value(self, name: str) -> str | Expression:
        if name == "category":
            self._take("@")  # It may be said again for each alternative.
        if quoted := self._take(_QUOTED):
            return re.sub(r'\\(["\\])', r"\1", quoted[1])
        if regex := self._take(rf"{REGEX}(i\b)?"):
            return self._expression(regex, ignores_case=bool(regex[2]))
        return self._expect(_BARE, f'a {name}, "quoted text" or a /regular expression/')


def quoted(value: str) -> str:
    return '"' + re.sub(r'(["\\])', r"\\\1", value) + '"'


def written(value: str) -> str:
    """A label or other value as a pattern must have it."""
    return value if re.fullmatch(r"\w[\w-]*", value) and value != "__" else quoted(value)
