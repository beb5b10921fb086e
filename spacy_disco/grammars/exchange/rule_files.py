"""The rules of BitPar and of disco-dop, and the lexicon that they have in common.

BitPar     3 VP V NP PP
disco-dop  VP_2  V  NP_2  01,1  3/10
lexicon    walks  V 2  N 1
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from ...trees.notation import escape, unescape
from .records import Entry, FileLine, Rule, fields, read_weight, write_weight
from .yields import concatenation, write_yield

Lines = Iterable[tuple[FileLine, str]]

_YIELD = re.compile(r"[01]+(,[01]+)*")


def read_bitpar_rules(lines: Lines) -> Iterator[Rule]:
    for place, line in lines:
        weight, *labels = fields(line)
        if len(labels) < 2:
            raise place.error("expected a weight, a parent and at least one child")
        parent, *children = labels
        yields = concatenation(len(children))
        yield Rule(parent, tuple(children), yields, read_weight(weight, place), place)


def write_bitpar_rules(rules: Iterable[Rule]) -> Iterator[str]:
    for rule in rules:
        yield "\t".join((write_weight(rule.weight), rule.parent, *rule.children)) + "\n"


def read_discodop_rules(lines: Lines) -> Iterator[Rule]:
    for place, line in lines:
        columns = fields(line)
        if len(columns) not in (4, 5):
            raise place.error(
                "expected a parent, one or two children, a yield function and a weight, "
                f"but found {len(columns)} fields"
            )
        parent, *children, function, weight = columns
        if not _YIELD.fullmatch(function):
            raise place.error(f"{function!r} is no yield function; write it like 01,0")
        yields = tuple(tuple(map(int, part)) for part in function.split(","))
        if set().union(*yields) != set(range(len(children))):
            wanted = "both children, 0 and 1" if len(children) == 2 else "only the one child, 0"
            raise place.error(f"the yield function {function} must name {wanted}")
        yield Rule(parent, tuple(children), yields, read_weight(weight, place), place)


def write_discodop_rules(rules: Iterable[Rule]) -> Iterator[str]:
    return (f"{write_production(rule)}\t{write_weight(rule.weight)}\n" for rule in rules)


def write_production(rule: Rule) -> str:
    return "\t".join((rule.parent, *rule.children, write_yield(rule.yields)))


def read_lexicon(lines: Lines) -> Iterator[Entry]:
    for place, line in lines:
        word, *pairs = fields(line)
        if len(pairs) % 2 and "\t" in line:  # BitPar's words may have spaces.
            word, _, rest = line.partition("\t")
            pairs = fields(rest)
        if not pairs or len(pairs) % 2:
            raise place.error("expected a word, and then pairs of a tag and a weight")
        for tag, weight in zip(pairs[::2], pairs[1::2], strict=True):
            yield Entry(unescape(word), tag, read_weight(weight, place), place)


def write_lexicon(entries: Iterable[Entry]) -> Iterator[str]:
    by_word = defaultdict(list)
    for entry in entries:
        by_word[entry.word].append(f"{entry.tag} {write_weight(entry.weight)}")
    return ("\t".join((escape(word), *by_word[word])) + "\n" for word in sorted(by_word))
