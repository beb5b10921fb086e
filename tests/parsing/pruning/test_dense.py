"""The dense chart against inside-outside in doubles, with unary chains summed by an inverse."""

import random
from functools import cache

import numpy as np
import pytest
from grammar_samples import train
from hypothesis import given
from strategies import markovizations, treebanks

from spacy_disco.grammars.approximation import split_pcfg
from spacy_disco.grammars.boundaries.logistic import SLOTS
from spacy_disco.grammars.boundaries.model import Boundaries
from spacy_disco.grammars.lcfrs import Lcfrs
from spacy_disco.grammars.parts import WHOLE, Part
from spacy_disco.grammars.productions import Production, Symbol
from spacy_disco.parsing.input.sentence import READING, Sentence
from spacy_disco.parsing.pruning.boundaries import BoundaryFactors
from spacy_disco.parsing.pruning.dense import DenseChart, DenseGrammar

LANES = [1, 4, 8, 16]


def plain_posteriors(pcfg, words, factors=None):
    """The expected counts by start, end and label. A word is a dict from tags to weights."""
    n, size = len(words), len(pcfg.symbols)
    unary, binary = np.zeros((size, size)), np.zeros((size, size, size))
    for rule, count in zip(pcfg.rules(), pcfg.count, strict=True):
        table = unary if len(rule.children) == 1 else binary
        table[(rule.parent, *rule.children)] += count / pcfg.count[pcfg.parent == rule.parent].sum()
    factors = np.ones((size, 2, n + 1)) if factors is None else factors
    is_chain = np.linalg.matrix_power(np.eye(size) + (unary > 0), size) > 0

    @cache
    def chains(odds):
        """Each node on a chain gets its label's odds."""
        weighed = np.array(odds)[:, None] * unary
        return np.linalg.inv(np.eye(size) - weighed) * is_chain

    inside, outside = np.zeros((2, n + 1, n + 1, size))
    spans = [(start, start + width) for width in range(1, n + 1) for start in range(n - width + 1)]
    for i, j in spans:
        cell = binary.reshape(size, -1) @ (inside[i, i + 1 : j].T @ inside[i + 1 : j, j]).ravel()
        if j == i + 1:
            cell[list(words[i])] = list(words[i].values())
        odds = factors[:, 0, i] * factors[:, 1, j]
        inside[i, j] = chains(tuple(odds)) @ (odds * cell)
    outside[0, n, pcfg.goal] = 1 / inside[0, n, pcfg.goal]
    for i, j in reversed(spans):
        odds = factors[:, 0, i] * factors[:, 1, j]
        outside[i, j] = outside[i, j] @ chains(tuple(odds))
        pairs = (odds * outside[i, j] @ binary.reshape(size, -1)).reshape(size, size)
        outside[i, i + 1 : j] += inside[i + 1 : j, j] @ pairs.T
        outside[i + 1 : j, j] += inside[i, i + 1 : j] @ pairs
    return inside * outside


def sentence_of(words):
    readings = []
    for word in words:
        array = np.zeros(len(word), READING)
        array["tag"], array["probability"] = list(word), list(word.values())
        array["share"], array["entry"] = 1, -1
        readings.append(array.tobytes())
    return Sentence(readings)


def assert_exact(pcfg, *sentences):
    charts = [DenseChart(DenseGrammar(pcfg), max_lanes) for max_lanes in LANES]
    for words in sentences:
        expected = plain_posteriors(pcfg, words)
        for chart in charts:
            found = np.zeros_like(expected)
            for (label, start, end), count in chart.posteriors(sentence_of(words), 1e-7).items():
                found[start, end, label] = count
            np.testing.assert_allclose(found, expected, rtol=1e-3, atol=1e-6)


def pcfg_of(n_tags, n_phrases, counts):
    """The tags are the first symbols, then comes the root, then the phrases."""
    symbols = [Symbol(f"t{number}", is_tag=True) for number in range(n_tags)]
    symbols += [Symbol("ROOT"), *(Symbol(f"P{number}") for number in range(n_phrases))]
    return Lcfrs.from_counts(
        symbols,
        {
            Production(parent, tuple(children), (tuple(range(len(children))),)): count
            for (parent, *children), count in counts.items()
        },
    )


def random_pcfg(rng, with_cycles=True):
    """It has a parse of every sentence, and unary cycles of one, two and three rules."""
    tags, root, phrases = [0, 1, 2], 3, [4, 5, 6, 7]
    rules = [(root, 4), (root, 5, 6), (4, 4, 4), *((4, tag) for tag in tags)]
    rules += [(5, 5), (4, 5), (5, 4), (5, 6), (6, 7), (7, 5)]
    rules += [
        (rng.choice(phrases), *rng.choices(tags + phrases, k=rng.choice([1, 2, 2, 2])))
        for _ in range(25)
    ]
    if not with_cycles:
        rules = [rule for rule in rules if len(rule) > 2 or rule[1] < 3 or rule[1] > rule[0]]
    return pcfg_of(3, 4, {rule: rng.randint(1, 9) for rule in rules})


def random_words(rng, length):
    return [
        {tag: rng.uniform(0.1, 1) for tag in rng.sample(range(3), rng.randint(1, 3))}
        for _ in range(length)
    ]


@pytest.mark.parametrize("length", [1, 2, 3, 4, 5, 8, 9, 15, 16, 17, 31, 32, 33, 49, 64, 65, 130])
def test_posteriors_with_unary_cycles(length):
    rng = random.Random(length)
    assert_exact(random_pcfg(rng), random_words(rng, length))


def test_a_chart_forgets_the_sentence_before():
    rng = random.Random(0)
    assert_exact(random_pcfg(rng), *(random_words(rng, length) for length in (20, 3, 18, 1, 35)))


@given(treebanks(max_words=7), markovizations())
def test_posteriors_of_a_split_pcfg(treebank, settings):
    pcfg = split_pcfg(train(treebank, **settings).rules).pcfg
    length = max(map(len, treebank))
    tags = range(pcfg.n_tags)
    assert_exact(pcfg, [{tag: 1 / (1 + (tag + n) % 3) for tag in tags} for n in range(length)])


def test_the_threshold_selects_phrases():
    rng = random.Random(1)
    pcfg, words = random_pcfg(rng), random_words(rng, 9)
    found = DenseChart(DenseGrammar(pcfg)).posteriors(sentence_of(words), 0.05)
    expected = {(label, i, j) for i, j, label in np.argwhere(plain_posteriors(pcfg, words) > 0.05)}
    assert {key for key in found if key[0] >= 3} == {key for key in expected if key[0] >= 3}


@pytest.mark.parametrize("length", [15, 40, 70])
@pytest.mark.parametrize("odds", [1e3, 1, 1e-2, 1e-4])
def test_a_sentence_in_which_every_rule_has_the_same_odds(odds, length):
    pcfg = pcfg_of(2, 1, {(2, 3): 1, (3, 0, 3): odds, (3, 1): 1})
    assert_exact(pcfg, [{0: 1.0}] * (length - 1) + [{1: 1.0}])


@pytest.mark.parametrize("length", [1, 2, 7, 17, 40])
def test_posteriors_under_the_odds_of_boundaries(length):
    rng = random.Random(length)
    pcfg, words = random_pcfg(rng, with_cycles=False), random_words(rng, length)
    weights = np.random.default_rng(length).integers(-20, 20, (64, 2 * SLOTS), np.int8)
    model = Boundaries([Part(f"P{number}", False, WHOLE) for number in range(3)], weights)
    factors = BoundaryFactors(model, pcfg.symbols)
    expected = plain_posteriors(pcfg, words, factors.of(sentence_of(words)))
    assert length == 1 or not np.allclose(expected, plain_posteriors(pcfg, words), atol=1e-2)
    for max_lanes in LANES:
        chart, found = DenseChart(DenseGrammar(pcfg), max_lanes, factors), np.zeros_like(expected)
        for (label, start, end), count in chart.posteriors(sentence_of(words), 1e-7).items():
            found[start, end, label] = count
        np.testing.assert_allclose(found, expected, rtol=1e-3, atol=1e-6)
