"""What the rules ask about a word. They know UD's tags, relations and features, and no language."""

import unicodedata

from .words import Word

SUBJECTS = ("nsubj", "csubj", "expl")
_QUESTION_MARKS = frozenset("?\uff1f\u061f\u037e\u055e\u1367")
_BEFORE_A_CLAUSE = ("punct", "cc", "discourse", "mark")


def always(word: Word) -> bool:
    return True


# What kind of word it is


def is_verb(word: Word) -> bool:
    return word.tag in ("VERB", "AUX") and not word.has("det")


def is_predicate(word: Word) -> bool:
    return is_verb(word) or word.has("cop", "aux", "nsubj", "csubj")


def is_nominal(word: Word) -> bool:
    if word.tag in ("ADJ", "VERB", "AUX"):
        return word.has("det") or (word.tag == "ADJ" and word.is_a("nsubj", "obj", "nmod"))
    return word.tag in ("NOUN", "PROPN", "PRON", "NUM", "DET", "SYM", "X", "PUNCT")


def is_number(word: Word) -> bool:
    return word.tag == "NUM" and not word.has("case")


def is_particle(word: Word) -> bool:
    return word.tag == "PART"


def is_reflexive(word: Word) -> bool:
    return word.shows("Reflex", "Yes") or word.is_a("expl:pv", "expl:pass", "expl:comp")


def is_in_brackets(word: Word) -> bool:
    if len(word.dependents) < 2:
        return False
    edges = word.dependents[0], word.dependents[-1]
    return [unicodedata.category(edge.text[:1] or " ") for edge in edges] == ["Ps", "Pe"]


def is_question(word: Word) -> bool:
    if not word.is_a("root", "ccomp", "parataxis", "conj"):
        return False
    marks = (each.text for each in word.dependents if each.relation == "punct")
    return any(not _QUESTION_MARKS.isdisjoint(mark) for mark in marks)


def is_wh(word: Word) -> bool:
    """An interrogative or a relative word, or a phrase such as *which book* or *how big*."""
    if is_predicate(word) or word.has("acl"):
        return False
    specifiers = [each for each in word.dependents if each.is_a("det", "advmod", "nmod:poss")]
    return any(each.shows("PronType", "Int", "Rel") for each in (word, *specifiers))


# What its head is


def of_verb(word: Word) -> bool:
    return is_verb(word.governor)


def of_predicate(word: Word) -> bool:
    return is_predicate(word.governor)


def of_nominal(word: Word) -> bool:
    return is_nominal(word.governor)


# What it does there


def opens_clause(word: Word) -> bool:
    """A wh-phrase at the front of a question or a subordinate clause. Others stay in place."""
    clause = word.governor
    if word.index > clause.index or not is_predicate(clause) or not is_wh(word):
        return False
    earlier = clause.dependents[: clause.dependents.index(word)]
    is_first = all(each.is_a(*_BEFORE_A_CLAUSE) for each in earlier)
    return is_first and (clause.governor is not clause or is_question(clause))


def opens_question(word: Word) -> bool:
    return opens_clause(word) and is_question(word.governor)


def is_inverted(word: Word) -> bool:
    """In a question, the subject stands between it and its verb."""
    clause = word.governor
    start, end = sorted((word.index, clause.index))
    between = (each for each in clause.dependents if start < each.index < end)
    return any(each.is_a(*SUBJECTS) for each in between) and is_question(clause)


def is_displaced(word: Word) -> bool:
    """A dummy has the subject's place, across the predicate: *it helps that you came*."""
    head = word.governor
    dummies = (each for each in head.dependents if each.is_a("expl") and not is_reflexive(each))
    return any((dummy.index < head.index) != (word.index < head.index) for dummy in dummies)


def is_outer(word: Word) -> bool:
    """A copula whose predicate is a whole clause: *the point is that we won*."""
    head = word.governor
    if not head.has("nsubj:outer", "csubj:outer"):
        return False
    copulas = [each for each in head.dependents if each.relation == "cop"]
    return word is max(copulas, key=lambda each: abs(each.index - head.index))


def is_set_off(word: Word) -> bool:
    """One of its predicate's punctuation marks stands between them."""
    start, end = sorted((word.index, word.governor.index))
    marks = (each for each in word.governor.dependents if each.relation == "punct")
    return of_predicate(word) and any(start < mark.index < end for mark in marks)


def is_free_relative(word: Word) -> bool:
    """The clause in *what you see*, which UD hangs from *what*."""
    pronoun = word.governor
    is_wh_word = pronoun.shows("PronType", "Int", "Rel") and not pronoun.shows("PronType", "Dem")
    return is_wh_word and word.function.endswith(":relcl")


def marks_infinitive(word: Word) -> bool:
    verb = word.governor
    is_beside = abs(word.index - verb.index) == 1 and verb.shows("VerbForm", "Inf")
    return is_predicate(verb) and (is_particle(word) or (word.tag == "ADP" and is_beside))


def marks_nominal(word: Word) -> bool:
    """A gerund counts as one."""
    head = word.governor
    if not is_predicate(head):
        return is_nominal(head)
    is_participle = head.shows("VerbForm", "Part") and head.shows("Tense", "Pres")
    is_gerund = is_participle or head.shows("VerbForm", "Ger", "Vnoun")
    return is_gerund and not head.has("nsubj", "aux")


def modifies_clause(word: Word) -> bool:
    """Beside a copula, an adverb may go with an adjective, but hardly with a noun."""
    return of_predicate(word) and (word.is_a("advcl") or is_particle(word) or of_nominal(word))
