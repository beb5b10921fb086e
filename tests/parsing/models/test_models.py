"""Goodman's reduction, the estimators and the further objectives, against brute force."""

import math
from collections import Counter
from itertools import islice, pairwise, product

import brute_force as oracle
import hypothesis
import numpy as np
import pytest
from grammar_samples import analyses, frozen, parser, plain_settings, train, tree
from hypothesis import settings
from strategies import treebanks

from spacy_disco.errors import SettingsError
from spacy_disco.grammars import latent
from spacy_disco.grammars.dop.estimators import Evidence, reestimate, relative_frequency
from spacy_disco.grammars.grammar import prepare
from spacy_disco.grammars.latent import LatentGrammar
from spacy_disco.grammars.productions import Corpus
from spacy_disco.grammars.settings import GrammarSettings
from spacy_disco.trees import ROOT, Node, Tree


def given(*strategies):
    """Fewer examples than elsewhere, since these oracles list every fragment."""
    return lambda test: settings(max_examples=20)(hypothesis.given(*strategies)(test))


small = treebanks().filter(lambda trees: all(len(t.spans()) <= 11 for t in trees))


def all_fragment_weights(trees, estimator):
    counts = oracle.all_fragments(trees)
    frequency = Counter(node.label for each in trees for node in each.nodes())
    if estimator == "rfe":
        return oracle.relative_frequencies(counts)
    shares = oracle.relative_frequencies if estimator == "ewe" else oracle.halved_for_each_node
    return {f: share / frequency[f.rule.parent] for f, share in shares(counts).items()}


def recurring_weights(trees, estimator):
    counts = oracle.double_dop(trees)
    if estimator == "ml":
        first = oracle.one_round_of_em(oracle.relative_frequencies(counts), trees)
        return oracle.one_round_of_em(first, trees)
    if estimator == "ewe":
        counts = oracle.shared_within_each_tree(counts, trees)
    elif estimator == "bonnema":
        counts = oracle.halved_for_each_node(counts)
    return oracle.relative_frequencies(counts)


WEIGHTS = {"disco-dop": all_fragment_weights, "double-dop": recurring_weights}


def case(treebank, preset, estimator):
    weights = WEIGHTS[preset](frozen(treebank), estimator)
    words = max(treebank, key=len).words
    return train(treebank, preset, estimator=estimator), words, weights, analyses(weights, words)


def assert_best(parsed, scores):
    assert scores[str(parsed)] == pytest.approx(max(scores.values()), rel=1e-7, abs=0)


@pytest.mark.parametrize(
    ("preset", "estimator"),
    [(p, e) for p in WEIGHTS for e in ("rfe", "ewe", "bonnema")] + [("double-dop", "ml")],
)
@given(small)
def test_probabilities_and_posteriors(preset, estimator, treebank):
    grammar, words, _, expected = case(treebank, preset, estimator)
    parsed = parser(grammar, objective="mcp", n_best=5).parse(words)
    assert parsed.sentence_log_prob == pytest.approx(math.log(expected.probability.total()))
    for each in parsed.n_best:
        assert each.log_prob == pytest.approx(math.log(expected.probability[str(each)]))
    confidences = [node.confidence for node in parsed.root.walk()][1:]
    posteriors = [expected.posterior[b] for b in oracle.brackets(oracle.freeze(parsed))]
    assert confidences == pytest.approx(posteriors)


AMBIGUOUS = [
    tree("(S (NP (n 0=a) (n 1=a)) (v 2=b))"),
    tree("(S (n 0=a) (VP (n 1=a) (v 2=b)))"),
    tree("(S (n 1=b) (VP (n 0=a) (v 2=b)))"),
    tree("(S (n 1=a) (VP (n 0=b) (v 2=a)))"),
]


@pytest.mark.parametrize("estimator", ["rfe", "ewe", "bonnema"])
def test_the_most_probable_parse_of_the_reduction(estimator):
    parse = parser(train(AMBIGUOUS, "disco-dop", estimator=estimator), objective="mpp").parse
    weights = all_fragment_weights(frozen(AMBIGUOUS), estimator)
    for words in product("ab", repeat=3):
        assert_best(parse(words), oracle.Analyses(weights, words).probability)


@given(small)
def test_the_most_probable_derivation_of_the_reduction(treebank):
    grammar, words, weights, _ = case(treebank, "disco-dop", "rfe")
    # A derivation takes each fragment from one subtree, which may occur several times.
    trees, counts = frozen(treebank), oracle.all_fragments(frozen(treebank))
    subtrees = Counter(oracle.largest_common(n, n) for each in trees for n in each.nodes())
    best = Counter()
    for node in (node for each in trees for node in each.nodes()):
        for f in oracle.fragments_at(node):
            best[f] = max(
                best[f], weights[f] * subtrees[oracle.largest_common(node, node)] / counts[f]
            )
    assert_best(
        parser(grammar, objective="mpd").parse(words), analyses(best, words).best_derivation
    )


@pytest.mark.parametrize("preset", WEIGHTS)
@pytest.mark.parametrize(
    ("objective", "combine"), [("max-rule-sum", sum), ("max-rule-product", math.prod)]
)
@given(small)
def test_max_rule(preset, objective, combine, treebank):
    grammar, words, weights, expected = case(treebank, preset, "rfe")
    probability, posterior, scores = oracle.scorer(weights), Counter(), Counter()

    def rules(top):
        return [(n.rule, n.positions, *(c.positions for c in n.children)) for n in top.nodes()]

    for each in expected.trees:
        posterior.update(
            dict.fromkeys(rules(each), probability(each) / expected.probability.total())
        )
    for each in expected.trees:
        key = oracle.shown(each)
        scores[key] = max(scores[key], combine(posterior[rule] for rule in rules(each)))
    assert_best(parser(grammar, objective=objective).parse(words), scores)


@pytest.mark.parametrize("preset", WEIGHTS)
@given(small)
def test_the_shortest_derivation(preset, treebank):
    grammar, words, weights, _ = case(treebank, preset, "rfe")
    words = words[1:] + words[:1] if analyses(weights, words[1:] + words[:1]).trees else words
    halves = analyses(dict.fromkeys(weights, 0.5), words).best_derivation
    assert_best(parser(grammar, objective="shortest").parse(words), halves)


@given(small)
def test_the_derivation_is_the_best_one_of_its_tree(treebank):
    grammar, words, _, expected = case(treebank, "double-dop", "rfe")
    for parsed in parser(grammar, n_best=3).parse(words).n_best:
        weight = math.prod(fragment.probability for fragment in parsed.derivation)
        assert weight == pytest.approx(expected.best_derivation[str(parsed)])
        text = " ".join(map(str, parsed.derivation))
        assert all(text.count(f" {index}={word}") == 1 for index, word in enumerate(words))


FRONTED = [
    tree(f"(S (VP (n 0={noun}) (v 3=sparen)) (m 1=kann) (n 2={subject}))")
    for noun, subject in [("Geld", "man"), ("Zeit", "man"), ("Geld", "er")]
]


def test_the_fragments_of_a_derivation():
    parsed = parser(train(FRONTED, "double-dop")).parse(["Zeit", "kann", "man", "sparen"])
    assert [(f.text, f.count) for f in parsed.derivation] == [
        ("(ROOT (S (VP (n 0=) (v 3=sparen)) (m 1=kann) (n 2=man)))", 2),
        ("(n 0=Zeit)", 1),
    ]
    assert [leaf.fragment for leaf in parsed.leaves] == [1, 0, 0, 0]
    parsed = parser(train(FRONTED)).parse(["Zeit", "kann", "man", "sparen"])
    texts = [fragment.text for fragment in parsed.derivation]
    assert {"(S (VP 0= 3=) ...)", "(S ... (m 1=) (n 2=))", "(VP (n 0=) (v 3=))"} < set(texts)


def test_the_reduction_counts_a_fragment_in_all_subtrees():
    grammar = train(FRONTED, "disco-dop", estimator="ewe")
    parsed = parser(grammar, objective="mpd").parse(["Zeit", "kann", "er", "sparen"])
    weights = all_fragment_weights(frozen(FRONTED), "ewe")
    known = {(n, round(weights[f], 12)) for f, n in oracle.all_fragments(frozen(FRONTED)).items()}
    assert len(parsed.derivation) == 2
    assert {(f.count, round(f.probability, 12)) for f in parsed.derivation} <= known


@pytest.mark.parametrize("estimator", ["rfe", "ewe", "bonnema"])
def test_more_fragments_than_a_float_can_count(estimator):
    nodes = [Node("w", index=index) for index in range(2048)]
    while len(nodes) > 1:
        nodes = [Node("X", nodes[place : place + 2]) for place in range(0, len(nodes), 2)]
    grammar = train([Tree(Node(ROOT, nodes), ["a"] * 2048)], "disco-dop", estimator=estimator)
    parsed = parser(grammar, objective="mcp").parse(["a"] * 8)
    assert parsed.status == "full"
    assert -math.inf < parsed.log_prob <= parsed.sentence_log_prob < 0


def corpus_of(treebank):
    return Corpus.read_off(prepare(treebank, plain_settings())[0])


@given(treebanks())
def test_em_for_fragments_never_lowers_the_likelihood(treebank):
    evidence = Evidence.collect(corpus_of(treebank), 2, with_occurrences=True)
    rounds = reestimate(evidence, relative_frequency(evidence, plain_settings()))
    likelihoods = [likelihood for likelihood, _ in islice(rounds, 6)]
    score = oracle.scorer(recurring_weights(frozen(treebank), "rfe"))
    assert likelihoods[0] == pytest.approx(sum(math.log(score(t)) for t in frozen(treebank)))
    assert all(later >= earlier - 1e-9 for earlier, later in pairwise(likelihoods))


@given(treebanks())
def test_unsmoothed_em_for_subcategories_never_lowers_the_likelihood(treebank):
    grammar = LatentGrammar.learn(corpus_of(treebank), 0, seed=0)
    score = oracle.scorer(oracle.relative_frequencies(oracle.treebank_grammar(frozen(treebank))))
    assert grammar.expectations()[0] == pytest.approx(
        sum(math.log(score(t)) for t in frozen(treebank))
    )
    for grammar in (split := grammar.split(np.random.default_rng(0)), split.merged()):  # noqa: B020
        likelihoods = []
        for _ in range(6):
            likelihood, counts, inside, outside = grammar.expectations()
            assert (inside * outside).sum(axis=1) == pytest.approx(1)
            assert counts.sum() == pytest.approx(len(inside))
            likelihoods.append(likelihood)
            grammar = grammar.reestimated(smooth=False)
        assert all(later >= earlier - 1e-9 for earlier, later in pairwise(likelihoods))


def test_em_for_subcategories_does_not_depend_on_shares_or_cores(monkeypatch):
    def weights(share_nodes, cores):
        monkeypatch.setattr(latent, "_SHARE_NODES", share_nodes)
        monkeypatch.setattr(latent, "usable_cores", lambda: cores)
        grammar = LatentGrammar.learn(corpus_of(AGREEMENT), 0, seed=0)
        return grammar.split(np.random.default_rng(0)).reestimated().weights

    assert weights(10, 3).tolist() == weights(10, 1).tolist() == pytest.approx(weights(10**6, 1))


AGREEMENT = 20 * [
    tree("(S (VP (n 0=one) (v 2=goes)) (x 1=x))"),
    tree("(S (VP (n 0=two) (v 2=go)) (x 1=x))"),
]


@pytest.mark.parametrize("preset", ["plcfrs", "double-dop-sp"])
def test_subcategories_learn_agreement_across_a_gap(preset):
    parse = parser(train(AGREEMENT, preset, cycles=3)).parse
    right, wrong = parse(["one", "x", "goes"]), parse(["one", "x", "go"])
    assert str(right) == str(AGREEMENT[0])
    assert right.log_prob > math.log(0.4) > math.log(0.1) > wrong.log_prob
    assert parser(train(AGREEMENT)).parse(right.words).log_prob == pytest.approx(math.log(0.25))


def test_subcategories_depend_on_the_seed_alone():
    first, again, other = (
        LatentGrammar.learn(corpus_of(FRONTED), 1, seed).weights for seed in (1, 1, 2)
    )
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_split_2dop_is_context_free_and_merges_its_parts():
    grammar = train(FRONTED, "split-2dop")
    assert {len(parts) for parts in grammar.rules.yields} == {1}
    assert str(parser(grammar).parse(FRONTED[1].words)) == str(FRONTED[1])


def test_a_minimum_count_keeps_the_productions():
    counts = oracle.double_dop(frozen(FRONTED))
    kept = [n for f, n in counts.items() if n >= 3 or not any(f.children)]
    found = train(FRONTED, "double-dop", min_count=3).fragments.count
    assert len(kept) < len(counts)
    assert sorted(found[found > 0]) == sorted(kept)


@pytest.mark.parametrize(
    "values",
    [
        {"preset": "plcfrs", "estimator": "ewe"},
        {"preset": "disco-dop", "estimator": "ml"},
        {"preset": "hybrid", "cycles": 1},
    ],
)
def test_settings_that_do_not_go_together(values):
    with pytest.raises(SettingsError, match="cannot be"):
        GrammarSettings.of(values)


def test_a_word_that_em_leaves_only_inside_fragments_keeps_its_tag():
    twice = ["(NP (n 0=a) (S (n 1=a)) (NP (v 2=b)))", "(S (v 0=b))"] * 2
    treebank = [*map(tree, [*twice, "(S (S (NP (n 0=b) (v 1=b))))", "(ROOT (v 0=a) (v 1=b))"])]
    words = ["a", "a", "b"]
    expected = oracle.Analyses(recurring_weights(frozen(treebank), "ml"), words, None)
    found = parser(train(treebank, "double-dop", estimator="ml")).parse(words).sentence_log_prob
    assert found == pytest.approx(math.log(expected.probability.total()))
