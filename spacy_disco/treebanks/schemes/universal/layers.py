"""The phrases that a word heads, and their members: the rules, applied to words in their order."""

from itertools import pairwise
from typing import NamedTuple

from . import conditions as when
from .rules import OWN, RULES, Layer, rule_for
from .words import Word

_COORDINATION = 1 << 30
_OBJECTS = ("obj", "iobj")
_LINKS = ("conj", "cc")
_FUNCTION_WORDS = ("case", "cop", "aux", "mark")
_NO_CLAUSES = (*_FUNCTION_WORDS, "amod", "acl", "compound", "conj", "fixed", "reparandum")


class Level(NamedTuple):
    """A phrase in a layer. Each auxiliary makes one, and a coordination comes above them all."""

    layer: Layer
    step: int = 0

    @property
    def is_coordination(self) -> bool:
        return self.step == _COORDINATION


CORE, PREDICATE, CLAUSE = Level(Layer.CORE), Level(Layer.PREDICATE), Level(Layer.CLAUSE)


class Plan(NamedTuple):
    labels: dict[Level, str]
    """The phrases that a word heads, from the inside out."""
    levels: dict[Word, Level]
    """Which of them each dependent joins."""


def plan(word: Word, dependents: list[Word]) -> Plan:
    labels, levels = _by_rules(word, [each for each in dependents if each.relation != "punct"])
    before = [each for each in reversed(dependents) if each.index < word.index]
    after = [each for each in dependents if each.index > word.index]
    if any(each.is_a("nsubj", "csubj") and levels[each] == CLAUSE for each in after):
        _lift_fronted(before, levels)
    for side in (before, after):
        outward = [each for each in side if each in levels]
        if len(outward) > 1:
            _keep_objects_close(outward, levels)
            _nest(outward, levels)
            _lift_adverbs(outward, levels)
    used = set(levels.values())
    labels = _required(word, used) | {level: labels[level] for level in used if level in labels}
    for side in (before, after):
        _place_punctuation(side, levels, max(labels))
    return Plan(dict(sorted(labels.items())), levels)


def _by_rules(word: Word, dependents: list[Word]) -> Plan:
    labels, levels = {}, {}
    if word.has("conj"):
        level = _coordination(word)
        links = (*_LINKS, "discourse") if level.layer == Layer.CLAUSE else _LINKS
        levels = {each: level for each in dependents if each.is_a(*links)}
        labels[level] = OWN
    if dependents and _is_next_sentence(dependents[-1]):
        levels[dependents[-1]] = Level(Layer.CLAUSE, _COORDINATION)
        labels[levels[dependents[-1]]] = OWN
    ruled = [(rule_for(each), each) for each in dependents if each not in levels]
    # Where two rules meet in a layer, the earlier one names it.
    for rule, each in sorted(ruled, key=lambda pair: RULES.index(pair[0]), reverse=True):
        step = abs(each.index - word.index) if rule.layer == Layer.AUXILIARY else 0
        levels[each] = Level(rule.layer, step)
        labels[levels[each]] = rule.label
    return Plan(labels, levels)


def _coordination(word: Word) -> Level:
    """Conjuncts meet above all that the later ones have of their own. The rest is shared."""
    conjuncts = [each for each in word.dependents if each.relation == "conj"]
    layer = max(map(_reach, conjuncts))
    if _reach(word) < Layer.MARKED <= layer:
        layer = Layer.CLAUSE
    are_words = all(each.is_a("cc", "punct") for own in conjuncts for each in own.dependents)
    if not when.is_verb(word):
        return CORE if are_words and layer == Layer.MODIFIED else Level(layer, _COORDINATION)
    is_bare = not any(word.index < each.index < conjuncts[0].index for each in word.dependents)
    return PREDICATE if are_words and is_bare else Level(max(layer, Layer.PREDICATE), _COORDINATION)


def _reach(word: Word) -> Layer:
    """The outermost layer that it has a function word, a subject or a wh-phrase for."""
    layers = [Layer.PREDICATE if when.is_verb(word) else Layer.MODIFIED]
    for each in word.dependents:
        if each.is_a(*_FUNCTION_WORDS, *when.SUBJECTS) or when.opens_clause(each):
            layers.append(rule_for(each).layer)
    return max(layers)


def _is_next_sentence(word: Word) -> bool:
    """As after a semicolon. It is joined like a conjunct, and *you know* is not."""
    if not word.is_a("parataxis") or word.index < word.governor.index or when.is_in_brackets(word):
        return False
    return when.of_predicate(word) and _reach(word) >= Layer.CLAUSE and len(word.dependents) > 3


def _lift_fronted(before: list[Word], levels: dict[Word, Level]) -> None:
    """Before a verb that precedes its subject, an adjunct opens the clause: *gestern kam er*."""
    for each in before:
        if each.is_a("advmod", "advcl", "obl", "ccomp") and levels[each] == PREDICATE:
            levels[each] = CLAUSE


def _keep_objects_close(outward: list[Word], levels: dict[Word, Level]) -> None:
    """What stands between a verb and its object joins them, as in *das Buch zu lesen*."""
    between = []
    for each in outward:
        if each.is_a(*when.SUBJECTS, *_LINKS) and levels[each] > PREDICATE:
            return
        between.append(each)
        if each.is_a(*_OBJECTS) and levels[each] == PREDICATE:
            levels.update((inner, min(levels[inner], PREDICATE)) for inner in between)


def _lift_adverbs(outward: list[Word], levels: dict[Word, Level]) -> None:
    """An adverb next to an auxiliary or a subject is its sister, as in *has never seen*."""
    for outer, inner in pairwise(reversed(outward)):
        is_loose = outer.is_a(*_LINKS, "parataxis", "discourse", "vocative", "dep")
        if inner.is_a("advmod") and levels[inner] == PREDICATE < levels[outer] and not is_loose:
            levels[inner] = min(levels[outer], CLAUSE)


def _nest(outward: list[Word], levels: dict[Word, Level]) -> None:
    """Going outward, the phrases only get larger, so that the order of words makes no gap.

    The one exception is an object beyond the subject. It stays with its verb.
    """
    reached, is_beyond_subject = CORE, False
    for each in outward:
        if is_beyond_subject and each.is_a(*_OBJECTS) and levels[each] == PREDICATE:
            continue
        levels[each] = reached = max(levels[each], reached)
        if each.is_a(*when.SUBJECTS) and reached >= CLAUSE:
            is_beyond_subject = True


def _required(word: Word, used: set[Level]) -> dict[Level, str]:
    """The phrases that a word heads even if no rule asks for them."""
    labels = {PREDICATE if when.is_verb(word) else CORE: OWN}
    if not when.is_predicate(word):
        return labels
    is_marked = word.has("mark") and not word.is_a("conj")
    if is_marked or not word.is_a(*_NO_CLAUSES) or max(used, default=CORE) >= CLAUSE:
        labels[CLAUSE] = "S"
    is_relative = word.function.endswith(":relcl") and not when.is_free_relative(word)
    is_reported = word.is_a("ccomp") and word.has(*when.SUBJECTS) and not word.has("punct")
    if is_relative or is_reported:
        labels |= {CLAUSE: "S", Level(Layer.MARKED): "SBAR"}
    return labels


def _place_punctuation(outward: list[Word], levels: dict[Word, Level], outermost: Level) -> None:
    """A mark goes as high as it can without cutting a phrase."""
    ceiling = outermost
    for each in reversed(outward):
        ceiling = levels.setdefault(each, ceiling)
