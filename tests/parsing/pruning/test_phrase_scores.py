"""Mixing scores for whole phrases, and assembling a tree of them, against plain Python."""

import math
import random
from collections import Counter

import numpy as np
import pytest
from grammar_samples import analyses, model, parser, train, tree
from hypothesis import assume, given
from hypothesis import strategies as st
from phrase_samples import assert_is_a_tree, bits, cross, phrases
from strategies import treebanks

from spacy_disco.parsing.input.scores import Constraint, Guidance, Mixing, PhraseScores
from spacy_disco.parsing.parser import Request
from spacy_disco.trees.records import decode
from spacy_disco.trees.tree import fan_out, positions

LABELS = ("NP", "S")
# So far from the middle that any sensible threshold tells them apart.
LOW, HIGH = 0.1, 0.7


def scores_of(chances, length, is_complete):
    """A complete scorer has an opinion on all the `LABELS`."""
    listed = {(label, ()): 0 for label in LABELS}
    listed |= {(label, tuple(positions(words))): p for (label, words), p in chances.items()}
    return PhraseScores.of(listed, length)._replace(is_complete=is_complete)


def parse(parser, words, *opinions, constraints=()):
    scores = [(scores_of(chances, len(words), whole), mix) for chances, whole, mix in opinions]
    request = Request(words, guidance=[Guidance(phrases=scores)], constraints=constraints)
    return decode(parser.records([request])[0], words)


def confidences(parsed):
    return dict(zip(phrases(parsed), (n.confidence for n in parsed.phrases()), strict=True))


def mixed(probability, opinions):
    """The scorers' odds weigh each tree. Then each has its share in a phrase's confidence."""

    def heard(phrase):
        return [(c.get(phrase, 0), mix) for c, whole, mix in opinions if whole or phrase in c]

    def odds(phrase):
        return math.prod(
            (max(p, mix.least_doubt) / max(1 - p, mix.least_doubt)) ** mix.power
            for p, mix in heard(phrase)
        )

    weights = {t: p * math.prod(map(odds, phrases(tree(t)))) for t, p in probability.items()}
    posterior = Counter({phrase: 0 for chances, _, _ in opinions for phrase in chances})
    for text, weight in weights.items():
        for phrase in phrases(tree(text)):
            posterior[phrase] += weight / sum(weights.values())
    found = {}
    for phrase, own in posterior.items():
        share = sum(mix.share for _, mix in heard(phrase))
        theirs = sum(mix.share * p for p, mix in heard(phrase))
        found[phrase] = theirs / share if share > 1 else theirs + (1 - share) * own
    return found


@given(treebanks(), st.integers(0, 10**6))
def test_a_confidence_is_the_mean_of_all_opinions(treebank, seed):
    words, rng = max(treebank, key=len).words, random.Random(seed)
    probability = analyses(model(treebank), words).probability
    grammar = train(treebank)
    assume(grammar.labels and not any(symbol.marks.chain for symbol in grammar.rules.symbols))
    known = sorted({phrase for text in probability for phrase in phrases(tree(text))})
    known += [(label, rng.randrange(1, 2 ** len(words))) for label in grammar.labels]
    for _ in range(5):
        opinions = [
            (
                {phrase: rng.randint(0, 16) / 16 for phrase in known if rng.random() < 0.6},
                rng.random() < 0.5,
                Mixing(rng.choice([0, 0.3, 1]), rng.choice([0.2, 0.7]), 0.01),
            )
            for _ in range(rng.randint(1, 2))
        ]
        expected = mixed(probability, opinions)
        parsed = parse(parser(grammar, objective="mcp"), words, *opinions)
        found = confidences(parsed)
        assert_is_a_tree(parsed, words)
        assert found == pytest.approx({phrase: expected[phrase] for phrase in found}, abs=1e-5)
        for phrase in (phrase for phrase in expected if expected[phrase] > HIGH):
            assert phrase in found or any(cross(phrase[1], other) for _, other in found)
        derived = [t for t in probability if sorted(phrases(tree(t))) == sorted(found)]
        assert (parsed.log_prob is not None) == bool(derived)
        if derived:
            assert parsed.log_prob == pytest.approx(math.log(probability[str(parsed)]), abs=1e-6)


@pytest.fixture(scope="module")
def grammar():
    """It derives only "a b c", with a mark or without."""
    texts = [
        "(S (NP (n 0=a) (n 1=b)) (v 2=c))",
        "(S (NP (n 0=a) (n 1=b)) (p 2=,) (v 3=c))",
        "(S (NP (n 0=a) (n 1=b) (p 2=,)) (v 3=c))",
    ]
    return train(map(tree, texts), h=None)


def greedy(chances):
    """For one label over each set. A phrase with gaps needs a lower chance."""
    by_words, taken = {words: (label, chance) for (label, words), chance in chances.items()}, {}

    def need(words, threshold):
        return threshold * (0.75 if fan_out(words) > 1 else 1)

    def conflict(words):
        return next((other for other in taken if other == words or cross(words, other)), None)

    likely = [words for words in by_words if by_words[words][1] >= HIGH]
    for words in sorted(likely, key=lambda words: need(words, 0.375) - 1.5 * by_words[words][1]):
        chosen = words | (conflict(words) or 0)
        is_likely = chosen in by_words and by_words[chosen][1] >= need(chosen, 0.15)
        if is_likely and conflict(chosen) is None:
            taken[chosen] = by_words[chosen]
    return {(label, words): chance for words, (label, chance) in taken.items()}


@pytest.mark.parametrize("length", [4, 9, 63, 64, 65, 130])
def test_the_likeliest_phrases_that_do_not_cross_are_taken(grammar, length):
    rng, alone = random.Random(length), parser(grammar, objective="mcp", scorer_alone=True)
    for _ in range(40):
        sets = {bits(rng.sample(range(length), rng.randint(1, 3))) for _ in range(length)}
        chances = {
            (rng.choice(LABELS), words): rng.choice([rng.uniform(0, LOW), rng.uniform(HIGH, 1)])
            for words in sorted(sets)
        }
        expected = greedy(chances)
        parsed = parse(alone, ["a"] * length, (chances, True, Mixing(1, 0.5)))
        assert_is_a_tree(parsed, ["a"] * length)
        assert confidences(parsed) == pytest.approx(expected)
        assert (parsed.status, parsed.log_prob, parsed.derivation) == ("full", None, [])


def test_the_grammar_has_no_veto(grammar):
    chances = {("S", 0b111): 1, ("NP", 0b101): 1}
    parsed = parse(parser(grammar, objective="mcp"), [*"abc"], (chances, True, Mixing(1, 0.9)))
    assert str(parsed) == "(ROOT (S (NP (n 0=a) (v 2=c)) (n 1=b)))"
    assert (parsed.status, parsed.log_prob) == ("full", None)


def test_marks_do_not_divide_a_phrases_posterior(grammar):
    opinion = {("NP", 0b0111): 0.5}, False, Mixing(1, 0.5)
    parsed = parse(parser(grammar, objective="mcp"), [*"ab,c"], opinion)
    assert confidences(parsed) == pytest.approx({("S", 0b1011): 1, ("NP", 0b0011): 0.75})


def test_a_mark_goes_between_its_neighbours(grammar):
    opinion = {("S", 0b101010): 1, ("NP", 0b001010): 1}, True, Mixing(1, 1)
    parsed = parse(parser(grammar, objective="mcp"), [*",c,b,a,"], opinion)
    spans = parsed.spans()
    assert [spans[node] for node in parsed.phrases()] == [0b111110, 0b001110]


def test_a_sentence_of_marks(grammar):
    parsed = parse(parser(grammar, objective="mcp"), [*",,"], ({("S", 3): 1}, True, Mixing(1, 1)))
    assert str(parsed) == "(ROOT (p 0=,) (p 1=,))"


def test_constraints_overrule_a_sure_scorer(grammar):
    opinion = {("S", 0b111): 1, ("NP", 0b110): 1}, True, Mixing(1, 1)
    for constraint in (Constraint("NP", 0b011), Constraint(None, 0b110, is_required=False)):
        parsed = parse(
            parser(grammar, objective="mcp"), [*"abc"], opinion, constraints=[constraint]
        )
        assert ("NP", 0b110) not in phrases(parsed)
        assert (("NP", 0b011) in phrases(parsed)) == constraint.is_required


@pytest.mark.parametrize(
    "damage",
    [
        {"probability": np.array([np.nan], np.float32)},
        {"probability": np.array([1.5], np.float32)},
        {"probability": np.array([], np.float32)},
        {"label": np.array([1], np.int32)},
        {"label": np.array([-1], np.int32)},
        {"words": np.ones((1, 2), np.uint64)},
    ],
)
def test_scores_that_do_not_fit_are_refused(grammar, damage):
    scores = PhraseScores.of({("NP", (0, 1)): 1}, 3)._replace(**damage)
    request = Request([*"abc"], guidance=[Guidance(phrases=[(scores, Mixing(1, 1))])])
    with pytest.raises(ValueError, match="a scorer's phrase"):
        parser(grammar).records([request])
