"""The candidates for phrases, against the subsets of each word's dependents."""

import random
from itertools import combinations

import pytest
from phrase_samples import without_marks

from spacy_disco.scorers.base import Dependencies
from spacy_disco.scorers.dependencies.candidates import LONGEST, Arcs
from spacy_disco.scorers.dependencies.classifier import (
    candidate_sets,
    phrase_examples,
    word_examples,
)

LENGTHS = [1, 2, 63, 64, 65, 128, 200, 500, LONGEST]


def arcs_of(words, heads):
    relations = [f"r{place % 3}" for place in range(len(words))]
    return Arcs(Dependencies(list(words), [""] * len(words), list(heads), relations))


def random_heads(rng, length):
    """A tree whose arcs may cross."""
    order, heads = rng.sample(range(length), length), [-1] * length
    for number in range(1, length):
        heads[order[number]] = rng.choice(order[:number])
    return heads


def subtrees(heads):
    """The dependents of each word, and the words that it dominates."""
    dependents, yields = [[] for _ in heads], [0] * len(heads)
    for place, head in enumerate(heads):
        if head >= 0:
            dependents[head].append(place)
        above = place
        while above >= 0:
            yields[above] |= 1 << place
            above = heads[above]
    return dependents, yields


def assert_sound(words, heads):
    """Each candidate has some words and no mark, and each word is in one."""
    arcs, counted = arcs_of(words, heads), without_marks(words)
    found, covered = candidate_sets(arcs), 0
    for each in found:
        assert each and not each & ~counted
        covered |= each
    assert covered == counted
    assert (len(phrase_examples(arcs)), len(word_examples(arcs))) == (len(found), 2 * len(words))
    return found


@pytest.mark.parametrize("length", [3, 5, 8, *LENGTHS])
def test_a_head_with_some_of_its_dependents(length):
    rng = random.Random(length)
    for _ in range(1 + 600 // length):
        heads = random_heads(rng, length)
        found, (dependents, yields) = set(assert_sound("a" * length, heads)), subtrees(heads)
        assert found >= set(yields)
        for head, own in enumerate(dependents):
            # With many dependents, only the likelier subsets are listed.
            for size in range(len(own) + 1) if len(own) <= 4 else (0, len(own) - 1):
                for taken in combinations(own, size):
                    assert sum(yields[each] for each in taken) | 1 << head in found


@pytest.mark.parametrize("length", [3, 5, 8, 20, 65])
def test_no_two_have_the_same_words(length):
    rng = random.Random(length)
    for _ in range(1 + 3000 // length):
        heads = random_heads(rng, length)
        found = candidate_sets(arcs_of("a" * length, heads))
        assert len(set(found)) == len(found), heads


@pytest.mark.parametrize("n_dependents", [20, 63, 64, 65, 130])
@pytest.mark.parametrize("place", [0, 0.5, 1])
def test_a_word_with_very_many_dependents(n_dependents, place):
    length, head = n_dependents + 1, int(place * n_dependents)
    found = assert_sound("a" * length, [head] * length)
    assert {2**length - 1, 1 << head} <= set(found)


def test_no_two_have_the_same_words_in_a_large_tree():
    rng = random.Random(200)
    for heads in [*(random_heads(rng, 200) for _ in range(16)), [0] * 26, [0] * 131]:
        found = candidate_sets(arcs_of("a" * len(heads), heads))
        assert len(set(found)) == len(found), heads


@pytest.mark.parametrize("length", [4, 7, *LENGTHS])
def test_cycles_several_roots_and_marks_as_heads(length):
    rng = random.Random(length)
    for _ in range(1 + 600 // length):
        words = rng.choices("aa,.", k=length)
        assert_sound(words, [rng.randint(-2, length + 1) for _ in words])
    assert_sound("a" * length, [(place + 1) % length for place in range(length)])
    assert assert_sound("," * length, [(place + 1) % length for place in range(length)]) == []


def test_a_word_that_hangs_from_a_mark_hangs_from_its_head():
    found = assert_sound("a,b", [0, 0, 1])
    assert set(found) == {0b001, 0b100, 0b101}


def test_dependencies_that_do_not_fit_are_refused():
    for words, heads in (("a" * (LONGEST + 1), [0] * (LONGEST + 1)), ("ab", [0])):
        with pytest.raises(ValueError, match="do not fit"):
            arcs_of(words, heads)
