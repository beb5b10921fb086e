"""Reading a pattern in Tregex's syntax, by recursive descent.

patterns    = pattern {"|" pattern}
pattern     = node [either]
either      = both {"|" both}
both        = link {["&"] link}
link        = {"!" | "?"} ("[" either "]" | "(" either ")" | RELATION node
                           | CHAIN "(" description ")" node | "<..." "{" pattern {";" pattern} "}")
node        = "(" patterns ")" | "=" NAME
            | (description {"#" GROUP "%" NAME} | ["!"] ["@"] "~" NAME) ["=" NAME]
description = ["!"] ["@"] ("__" | "_ROOT_" | value {"|" value})
value       = LABEL | "/" REGEX "/"

No space stands around the `|` between values. pytregex's `||` and `;` are read too.
"""

import re
from collections.abc import Callable, Hashable

from ..treebanks.formats.brackets.bracket import read_word
from . import conditions as c
from .expressions import Expression
from .places import Kind
from .reading import REGEX, Reader, Reading

RELATIONS = c.SHARED_RELATIONS | c.with_converses(
    {
        ("<`", ">`"): c.Relation(Kind.NTH_CHILD, number=-1),
        ("<<`", ">>`"): Kind.LAST_DESCENDANT,
        ("$+", "$-"): Kind.NEXT_SISTER,
        ("$.", "$,"): Kind.NEXT_SISTER,
        ("$++", "$--"): Kind.LATER_SISTER,
        ("$..", "$,,"): Kind.LATER_SISTER,
        (":", ":"): Kind.ANYWHERE,
    }
)
RELATIONS |= {"<=": c.Relation(Kind.SAME_OR_CHILD), "<<<": c.Relation(Kind.LEAF)}
_UNARY_PATHS = {"<<:": RELATIONS["<:"], ">>:": RELATIONS[">:"]}

_SIGNS = sorted([*RELATIONS, *_UNARY_PATHS], key=len, reverse=True)
# The hyphen of `<<-NONE-` belongs to the tag.
_RELATION = rf"(?:{'|'.join(map(re.escape, _SIGNS))})(?!(?<=-)(?:NONE|[LR]RB)-)"
_LINK_AHEAD = r"(?=[\s!?(\[]*(?:[<>.,$:]|==))"
_NOT_IN_LABEL = r"\s()\[\]{}<>.,$:;|&!?@#%=~/"
# What starts with one of these few is a slip or a pattern of another kind, and not a label.
_LABEL = rf"(?![0-9_+^\"*])[^{_NOT_IN_LABEL}]+"
_NAME = r"\w[\w-]*"
_ROOT = c.Not(c.Related(RELATIONS[">"], c.ANY_NODE))
# The marks after which a label goes on with functions and the like. One at the start, as in
# `-NONE-`, is part of the category, and so is its next occurrence.
_CATEGORY = re.compile(r"(?:([-=|#^~_])[^-=|#^~_]*\1?)?[^-=|#^~_]*")


def basic_category(label: str) -> str:
    found = _CATEGORY.match(label)
    return found[0] if found else label


class TregexReader(Reader):
    def __init__(self, text: str) -> None:
        super().__init__(Reading(text, is_tregex=True))

    def read(self) -> Reading:
        return self._whole(self._patterns)

    def _patterns(self) -> c.Condition:
        return self._any_of(self._pattern, r"\|\|?|;")

    def _pattern(self) -> c.Condition:
        node = self._node()
        return c.AllOf([node, self._either()]) if self._take(_LINK_AHEAD) else node

    def _either(self) -> c.Condition:
        separator = rf"\|\|?{_LINK_AHEAD}"
        return self._any_of(lambda: self._all_of(self._link, f"&|{_LINK_AHEAD}"), separator)

    def _link(self) -> c.Condition:
        if sign := self._take("[!?]"):
            with self._nested():
                return self._negated(self._link) if sign[0] == "!" else c.Maybe(self._link())
        if bracket := self._take(r"[(\[]"):
            return self._enclosed(self._either, ")" if bracket[0] == "(" else "]")
        if self._take(r"<\.\.\."):
            return self._children()
        if chain := self._take(r"([<>.,])\+"):
            self._expect(r"\(", "the nodes of the chain in brackets, as in <+(VP)")
            via = self._description(has_groups=False)
            self._expect(r"\)", "a closing bracket, as a chain takes a label but no relation")
            return c.Related(RELATIONS[chain[1]], self._node(), via)
        if nth := self._take(r"(<<<|<|>)(-?[0-9]{1,9})"):
            kind = Kind.LEAF if nth[1] == "<<<" else Kind.NTH_CHILD
            return c.Related(c.Relation(kind, nth[1] == ">", self._number(nth, 2)), self._node())
        if self._take("<<<-(?!(?:NONE|[LR]RB)-)"):
            return c.Related(c.Relation(Kind.LEAF, number=-1), self._node())
        name = self._expect(_RELATION, "a relation such as <")
        if name in _UNARY_PATHS:
            return c.Related(_UNARY_PATHS[name], self._node(), via=c.ANY_NODE)
        return c.Related(RELATIONS[name], self._node())

    def _children(self) -> c.Condition:
        self._expect(r"\{", "the children in braces, as in <... { DT ; NN }")
        links: list[c.Condition] = []
        with self._nested():
            while not links or self._take(";"):
                links.append(c.child(len(links) + 1, self._pattern()))
        self._expect(r"\}", "; or }")
        return c.AllOf([*links, c.Not(c.child(len(links) + 1))])

    def _node(self) -> c.Condition:
        if self._take(r"\("):
            return self._enclosed(self._patterns)
        if self._take("="):
            return c.Named(self._known_name(_NAME))
        if link := self._take(r"(!?)\s*(@?)\s*~"):
            text = _text(basic_category if link[2] else str)
            node: c.Condition = c.Alike(self._known_name(_NAME), text)
            node = c.Not(node) if link[1] else node
        else:
            node = self._description(has_groups=True)
        return c.AllOf([node, self._new_name(_NAME)]) if self._take("=(?!=)") else node

    def _description(self, has_groups: bool) -> c.Condition:
        is_negated, is_basic = self._take("!"), bool(self._take("@"))
        if special := self._take(rf"(__|_ROOT_)(?![^{_NOT_IN_LABEL}])"):
            node = c.ANY_NODE if special[1] == "__" else _ROOT
            return c.Not(node) if is_negated else node
        values = [self._value()]
        while self._take(rf"\|(?=/|{_LABEL})", after_space=False):
            values.append(self._value())
        if self._take(r"\|(?=[@!_])", after_space=False):
            self._fail("expected a label; @ and ! go before the first and hold for all: @NP|VP")
        test = self._test(values, is_basic)
        if is_negated:
            return c.Not(test)
        return c.AllOf([test, *self._groups(values, is_basic)]) if has_groups else test

    def _value(self) -> str | Expression:
        if regex := self._take(REGEX):
            return self._expression(regex)
        label = self._expect(_LABEL, "a label, a word, __ or a /regular expression/")
        if self._take(rf"\$(?=[|)\]=]|\s*\Z|\s{_LINK_AHEAD})", after_space=False):
            self._fail(f"$ is a relation; for the label write /^{label}\\$$/", self._at - 1)
        return label

    def _test(self, values: list[str | Expression], is_basic: bool) -> c.Condition:
        labels = frozenset(value for value in values if isinstance(value, str))
        expressions = [value for value in values if not isinstance(value, str)]
        (self._reading.categories if is_basic else self._reading.labels).update(labels)
        # A file has `-LRB-` where a tree has the word `(`.
        words = labels | set(map(read_word, labels))

        def judge(text: str) -> bool:
            text = basic_category(text) if is_basic else text
            return text in labels or any(expression.search(text) for expression in expressions)

        judged = judge if is_basic or expressions else None
        return c.Text(c.Strings("full_label", labels, judged), c.Strings("word", words, judged))

    def _groups(self, values: list[str | Expression], is_basic: bool) -> list[c.Condition]:
        """`/^NP-([0-9]+)$/#1%index` makes a group of the expression a variable."""
        variables: list[c.Condition] = []
        while found := self._take(r"#\s*([0-9]{1,9})\s*%\s*(\w+)"):
            expression, number = values[0], int(found[1])
            if isinstance(expression, str) or len(values) > 1:
                self._fail("a variable group needs one regular expression before it", found.start())
            if number > expression.n_groups:
                self._fail(f"the regular expression has no group {number}", found.start(1))
            variables.append(c.Variable(found[2], _text(_group(expression, number, is_basic))))
        return variables


def _text(judge: Callable[[str], Hashable]) -> c.Text:
    return c.Text(c.Strings("full_label", judge=judge), c.Strings("word", judge=judge))


def _group(expression: Expression, number: int, is_basic: bool) -> Callable[[str], str | None]:
    def judge(text: str) -> str | None:
        groups = expression.search(basic_category(text) if is_basic else text)
        return groups[number] if groups else None

    return judge


def written(label: str) -> str:
    """A label or word as a pattern must have it."""
    if re.fullmatch(_LABEL, label):
        return label
    return "/^" + re.escape(label).replace("/", r"\/") + "$/"
