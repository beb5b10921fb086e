"""Mending random trees, so that they obey random constraints."""

import random

import pytest
from grammar_samples import tree
from phrase_samples import (
    assert_is_a_tree,
    bits,
    contradict,
    cross,
    obeys,
    phrases,
    possible,
    without_marks,
)

from spacy_disco.parsing.decoding.enforcing import Enforcer, counted_words
from spacy_disco.parsing.input.scores import Constraint
from spacy_disco.trees import ROOT, Node, Tree

LABELS = ["S", "VP", "NP"]


def some_of(rng, size, has_gaps):
    start = rng.randrange(size)
    places = range(start, rng.randint(start + 1, min(start + 5, size)))
    return sorted(rng.sample(range(size), len(places))) if has_gaps else places


def random_tree(rng, has_gaps):
    """A comma may be anywhere, but is no phrase by itself."""
    words = ["a", *rng.choices("abc,", k=rng.randint(0, 9))]
    rng.shuffle(words)
    nodes = [Node("," if word == "," else "n", index=index) for index, word in enumerate(words)]
    for _ in range(rng.randint(0, len(words))):
        chosen = some_of(rng, len(nodes), has_gaps)
        children = [nodes[place] for place in chosen]
        if any(child.label != "," for child in children):
            nodes[chosen[0]] = Node(rng.choice(LABELS), children)
            nodes = [node for node in nodes if node not in children]
    return Tree(Node(ROOT, nodes), words).sort()


def random_constraints(rng, given, has_gaps):
    found, counted = [], without_marks(given.words)
    for _ in range(rng.randint(1, 5)):
        label, words = rng.choice([None, "v", *LABELS]), bits(some_of(rng, len(given), has_gaps))
        is_required = rng.random() < 0.7
        if not is_required and given.phrases():
            words = rng.choice(phrases(given))[1]
        new = Constraint(label, words & counted, is_required)
        if new.words and not any(contradict(new, old) for old in found):
            found.append(new)
    return possible(found, LABELS)


def enforcer(given, constraints):
    return Enforcer(constraints, counted_words(given.words, None, constraints), LABELS)


def cases(has_gaps):
    rng = random.Random(has_gaps)
    for _ in range(1500):
        before = random_tree(rng, has_gaps)
        constraints, after = random_constraints(rng, before, has_gaps), before.copy()
        enforcer(before, constraints).enforce(after)
        yield before, constraints, after


@pytest.mark.parametrize("has_gaps", [False, True])
def test_the_result_is_a_tree_that_obeys(has_gaps):
    for before, constraints, after in cases(has_gaps):
        assert_is_a_tree(after, before.words)
        assert obeys(after, constraints), (before, constraints, after)
        assert enforcer(before, constraints).is_obeyed(after)
        assert enforcer(before, constraints).is_obeyed(before) == obeys(before, constraints)


@pytest.mark.parametrize("has_gaps", [False, True])
def test_what_no_constraint_touches_stays(has_gaps):
    for before, constraints, after in cases(has_gaps):
        required = [each.words for each in constraints if each.is_required]
        named = {each.words for each in constraints}
        for label, words in phrases(before):
            if words not in named and not any(cross(words, other) for other in required):
                assert (label, words) in phrases(after), (before, constraints, after)
        if obeys(before, constraints):
            assert str(after) == str(before)


def test_contiguous_requirements_add_no_gap():
    for before, constraints, after in cases(has_gaps=False):
        spans = after.spans()
        for node in after.phrases():
            lowest = spans[node] & -spans[node]
            assert not spans[node] & (spans[node] + lowest), (before, constraints, after)


def test_a_mark_counts_where_a_constraint_has_nothing_else():
    given = tree("(S (n 0=a) (, 1=,) (, 2=;) (n 3=b))")
    constraints = [Constraint("NP", 0b0010), Constraint("NP", 0b0110, is_required=False)]
    enforcer(given, constraints).enforce(given)
    assert str(given) == "(ROOT (S (n 0=a) (NP (, 1=,)) (, 2=;) (n 3=b)))"


def test_any_label_is_that_of_the_most_similar_phrase():
    given = tree("(S (NP (n 0=a) (n 1=b) (n 2=c)) (VP (n 3=d) (n 4=e) (n 5=f)))")
    enforcer(given, [Constraint(None, bits([2, 3, 4, 5]))]).enforce(given)
    assert ("VP", bits([2, 3, 4, 5])) in phrases(given) and ("NP", 0b11) in phrases(given)
