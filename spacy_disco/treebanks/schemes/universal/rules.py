"""The rules of the projection, which are the same for every language.

A word grows its phrases from the inside out, in layers. Each of its dependents joins the layer of
the first rule that fits, on whichever side of the word it stands.
"""

from collections.abc import Callable
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from . import conditions as when
from .words import Word


class Layer(IntEnum):
    CORE = 0  # the old house
    MODIFIED = 1  # ... that Jack built
    CASE = 2  # in ...
    PREDICATE = 3  # be ...
    AUXILIARY = 4  # will ...
    CLAUSE = 5  # she ...
    MARKED = 6  # that ...
    OUTER_VERB = 7  # is ...
    OUTER_CLAUSE = 8  # my hope ...


class Rule(NamedTuple):
    relations: str
    layer: Layer
    label: str
    condition: Callable[[Word], bool] = when.always


ANY = "*"
OWN = ""
"""The label that `own_label` gives the head."""

# fmt: off
RULES = (
    #    A dependent with the relation   joins the layer     labelled if
    Rule("nsubj:outer csubj:outer",      Layer.OUTER_CLAUSE, "S"),
    Rule("cop",                          Layer.OUTER_VERB,   "VP",    when.is_outer),
    Rule(ANY,                            Layer.MARKED,       "SBARQ", when.opens_question),
    Rule(ANY,                            Layer.MARKED,       "SBAR",  when.opens_clause),
    Rule("aux cop",                      Layer.CLAUSE,       "SQ",    when.is_inverted),
    Rule("nsubj csubj",                  Layer.PREDICATE,    "VP",    when.is_displaced),
    Rule("expl",                         Layer.PREDICATE,    "VP",    when.is_reflexive),
    Rule("nsubj csubj expl",             Layer.CLAUSE,       "S"),
    Rule("cc discourse vocative",        Layer.CLAUSE,       "S",     when.of_predicate),
    Rule("parataxis dislocated",         Layer.CLAUSE,       "S",     when.of_predicate),
    Rule("dep reparandum",               Layer.CLAUSE,       "S",     when.is_set_off),
    Rule("mark",                         Layer.AUXILIARY,    "VP",    when.marks_infinitive),
    Rule("mark",                         Layer.MARKED,       "PP",    when.marks_nominal),
    Rule("mark",                         Layer.MARKED,       "SBAR"),
    Rule("aux",                          Layer.AUXILIARY,    "VP"),
    Rule("cop",                          Layer.PREDICATE,    "VP"),
    Rule("case",                         Layer.MARKED,       "PP",    when.of_verb),
    Rule(ANY,                            Layer.PREDICATE,    OWN,     when.of_verb),
    Rule("advmod advcl obl",             Layer.PREDICATE,    "VP",    when.modifies_clause),
    Rule("case",                         Layer.CORE,         OWN,     when.is_particle),
    Rule("case",                         Layer.CASE,         "PP"),
    Rule("acl advcl",                    Layer.MODIFIED,     "SBAR",  when.is_free_relative),
    Rule("det amod nummod clf advmod",   Layer.CORE,         OWN),
    Rule("compound flat fixed goeswith", Layer.CORE,         OWN),
    Rule("nmod:poss nmod:desc cc",       Layer.CORE,         OWN),
    Rule(ANY,                            Layer.MODIFIED,     OWN,     when.of_nominal),
    Rule(ANY,                            Layer.CORE,         OWN),
)
# fmt: on

_BY_RELATION = {"amod": "ADJP", "advmod": "ADVP", "cc": "CONJP"}
_BY_TAG = {"ADJ": "ADJP", "ADP": "PP", "INTJ": "INTJ", "CCONJ": "CONJP"}


def rule_for(word: Word) -> Rule:
    return next(rule for rule in _rules_for(word.relation, word.function) if rule.condition(word))


@lru_cache(maxsize=1024)
def _rules_for(relation: str, function: str) -> list[Rule]:
    return [rule for rule in RULES if {ANY, relation, function} & set(rule.relations.split())]


def own_label(word: Word) -> str:
    """That of the word's innermost phrase."""
    if word.is_a("compound:prt"):
        return "PRT"
    if when.is_verb(word) and not word.is_a("amod"):
        return "VP"
    if word.is_a("nummod", "compound") and when.is_number(word):
        return "QP"
    if word.relation in _BY_RELATION:
        return _BY_RELATION[word.relation]
    if when.is_nominal(word):
        return "NML" if word.is_a("compound", "flat", "nmod:desc") else "NP"
    return _BY_TAG.get(word.tag, "ADVP")
