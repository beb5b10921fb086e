"""The parser against a list of all trees of the sentence."""

import math

import pytest
from brute_force import Analyses, brackets, freeze
from grammar_samples import COUNTS, analyses, model, parser, train, tree
from hypothesis import assume, example, given
from hypothesis import strategies as st
from strategies import markovizations, treebanks

every_model = pytest.mark.parametrize("preset", COUNTS)

PLAIN = {"binarization": "right", "h": 1, "v": 1}
HIGH_FAN_OUT = [
    tree(text)
    for text in (
        "(S (NP (n 0=a) (n 2=a) (n 4=a) (n 6=a)) (VP (v 1=a) (v 3=a) (v 5=a)))",
        "(S (NP (n 0=a) (n 2=a) (n 4=a)) (VP (v 1=a) (v 3=b)))",
        "(S (NP (n 0=a) (n 2=a) (n 4=b)) (VP (v 1=a) (v 3=b)))",
        "(S (VP (NP (n 0=a) (n 2=a) (n 4=a)) (v 6=a)) (v 1=a) (VP (v 3=a) (v 5=a)))",
        "(S (n 0=a) (S (NP (n 1=a) (n 3=a) (n 5=a)) (VP (v 2=a) (v 4=a))) (v 6=a))",
    )
]


def longest(treebank):
    return max(treebank, key=len)


def log_probs(parsed):
    found = {str(tree): tree.log_prob for tree in parsed.n_best}
    assert len(found) == len(parsed.n_best)
    return found


def logs(probabilities):
    return pytest.approx({key: math.log(p) for key, p in probabilities.items()}, abs=1e-6)


def confidences(parsed):
    return [
        pair
        for tree in parsed.n_best
        for pair in zip(
            brackets(freeze(tree)), [n.confidence for n in tree.root.walk()][1:], strict=True
        )
    ]


@every_model
@given(treebanks(), markovizations(), st.booleans())
@example(HIGH_FAN_OUT, PLAIN, False)
def test_all_trees_and_their_probabilities(preset, treebank, settings, is_tagged):
    words, tags = longest(treebank).words, longest(treebank).tags if is_tagged else None
    expected = analyses(model(treebank, preset, **settings), words, tags).probability
    grammar = train(treebank, preset, **settings)
    assert str(longest(treebank)) in expected
    assert log_probs(parser(grammar, n_best=10_000).parse(words, tags)) == logs(expected)
    best = [expected[str(tree)] for tree in parser(grammar, n_best=3).parse(words, tags).n_best]
    assert best == pytest.approx(sorted(expected.values(), reverse=True)[:3], rel=1e-9, abs=0)


@given(treebanks(), markovizations(), st.lists(st.sampled_from("ab"), min_size=1, max_size=5))
def test_a_parse_is_full_just_if_the_grammar_has_one(treebank, settings, words):
    assume(set(words) <= {word for tree in treebank for word in tree.words})
    expected = analyses(model(treebank, **settings), words)
    parsed = parser(train(treebank, **settings)).parse(words)
    assert (parsed.status == "full") == bool(expected.trees)


@every_model
@given(treebanks(), markovizations())
@example(HIGH_FAN_OUT, PLAIN)
def test_most_probable_derivation_and_parse(preset, treebank, settings):
    words = longest(treebank).words
    expected = analyses(model(treebank, preset, **settings), words)
    grammar = train(treebank, preset, **settings)
    for objective, scores in [("mpd", expected.best_derivation), ("mpp", expected.probability)]:
        parsed = parser(grammar, objective=objective).parse(words)
        assert scores[str(parsed)] == pytest.approx(max(scores.values()), rel=1e-9, abs=0)
        assert parsed.log_prob == pytest.approx(math.log(expected.probability[str(parsed)]))


@every_model
@given(treebanks(), markovizations())
@example(HIGH_FAN_OUT, PLAIN)
def test_bracket_posteriors_and_the_max_constituent_parse(preset, treebank, settings):
    words = longest(treebank).words
    expected = analyses(model(treebank, preset, **settings), words)
    grammar = train(treebank, preset, **settings)
    for penalty in (0, 1, 4):
        scores = expected.expected_brackets(penalty)
        parsed = parser(grammar, objective="mcp", mcp_lambda=penalty, n_best=5).parse(words)
        assert scores[str(parsed)] == pytest.approx(max(scores.values()), abs=1e-6)
        for bracket, confidence in confidences(parsed):
            assert confidence == pytest.approx(expected.posterior[bracket])


def test_confidence_in_a_unary_cycle():
    treebank = [tree("(S (NP (n 0=a)))"), tree("(NP (S (n 0=a)))")]
    parsed = parser(train(treebank)).parse(["a"])
    assert [phrase.confidence for phrase in parsed.phrases()] == pytest.approx([1, 1])


@every_model
@pytest.mark.parametrize("settings", [{}, {"v": 2}, {"scheme": "negra", "state_splits": True}])
def test_one_label_twice_over_the_same_words(preset, settings):
    gold = tree("(S (S:RC (n 0=a)))")
    parsed = parser(train([gold], preset, **settings)).parse(gold.words)
    assert (str(parsed), parsed.log_prob) == (str(gold), 0)


@every_model
@given(treebanks(), markovizations())
@example(HIGH_FAN_OUT, PLAIN)
def test_wide_pruning_loses_nothing_and_tight_pruning_adds_nothing(preset, treebank, settings):
    words = longest(treebank).words
    expected = analyses(model(treebank, preset, **settings), words).probability
    grammar = train(treebank, preset, **settings)
    wide = {"threshold": 1e-25, "split_k": 100_000, "lcfrs_k": 100_000, "n_best": 10_000}
    tight = {"threshold": 0.2, "split_k": 3, "lcfrs_k": 2, "n_best": 5}
    for pruning in ("posterior", "k-best"):
        assert log_probs(parser(grammar, pruning=pruning, **wide).parse(words)) == logs(expected)
        for found in parser(grammar, pruning=pruning, **tight).parse(words).n_best:
            if found.status == "full":
                assert math.exp(found.log_prob) <= expected[str(found)] * (1 + 1e-9)


@given(treebanks(continuous=True), markovizations())
def test_without_discontinuities_the_split_pcfg_is_the_treebank_grammar(treebank, settings):
    words = longest(treebank).words
    expected = analyses(model(treebank, "plcfrs", **settings), words)
    parsed = parser(train(treebank, "split-pcfg", **settings), n_best=10_000).parse(words)
    assert log_probs(parsed) == logs(expected.probability)


def test_the_oracle_on_a_treebank_small_enough_for_paper():
    treebank = [tree("(S (n 0=a) (v 1=b))"), tree("(S (n 0=a) (v 1=c))")]
    # P(b | v) is 1/2. ROOT has two fragments of count 2: ROOT -> S, and all but the verb.
    assert Analyses(model(treebank, "plcfrs"), "ab").probability == {str(treebank[0]): 0.5}
    found = Analyses(model(treebank, "double-dop"), "ab")
    assert (found.n_derivations, found.best_derivation.total()) == (2, 0.25)
    assert found.probability == {str(treebank[0]): 0.5}
