"""Constrained parses against a list of all trees of the sentence."""

import math
import random

import pytest
from grammar_samples import COUNTS, PRESETS, PRUNINGS, analyses, model, parser, train, tree
from hypothesis import assume, given
from hypothesis import strategies as st
from phrase_samples import bits, contradict, labels_over, obeys, possible
from starter_samples import TREEBANKS
from strategies import markovizations, treebanks

from spacy_disco.grammars.grammar import Grammar
from spacy_disco.grammars.settings import GrammarSettings
from spacy_disco.parsing.input.scores import Constraint
from spacy_disco.parsing.parser import Parser, Request
from spacy_disco.parsing.settings import ParserSettings
from spacy_disco.treebanks import read_treebank
from spacy_disco.trees.records import decode


def parse(parser, words, *constraints):
    return decode(parser.records([Request(words, constraints=constraints)])[0], words)


def span(start, end, label=None):
    return Constraint(label, bits(range(start, end)))


def obeying(texts, constraints, everything):
    """A phrase over the whole sentence stands on top, if any tree that obeys has it there."""
    texts = [text for text in texts if obeys(tree(text), constraints)]
    for label, words, is_required in constraints:
        if is_required and words == everything:
            texts = [t for t in texts if labels_over(tree(t), words)[0] == label] or texts
    return texts


@st.composite
def constraints_on(draw, texts, labels, length):
    """Mostly about the phrases of some tree, so that they decide something."""
    seen = sorted({words for text in texts[:20] for words in tree(text).spans().values()})
    sets = st.sampled_from(seen) | st.sampled_from(seen) | st.integers(1, 2**length - 1)
    found = []
    for _ in range(draw(st.integers(1, 3))):
        new = Constraint(draw(st.sampled_from([None, *labels])), draw(sets), draw(st.booleans()))
        if not any(contradict(new, old) for old in found):
            found.append(new)
    return found


@pytest.mark.parametrize("preset", COUNTS)
@given(treebanks(), markovizations(), st.data())
def test_just_the_trees_that_obey_are_left(preset, treebank, settings, data):
    words = max(treebank, key=len).words
    probability = analyses(model(treebank, preset, **settings), words).probability
    grammar = train(treebank, preset, **settings)
    assume(grammar.labels and not any(symbol.marks.chain for symbol in grammar.rules.symbols))
    exact = parser(grammar, n_best=10_000)
    labels = [*grammar.labels, *grammar.rules.tags]
    for _ in range(6):
        drawn = data.draw(constraints_on(sorted(probability), labels, len(words)))
        constraints = possible(drawn, grammar.labels)
        expected = obeying(probability, constraints, 2 ** len(words) - 1)
        parsed = parse(exact, words, *constraints)
        assert parsed.status == "full" and obeys(parsed, constraints)
        if expected:
            found = {str(each): each.log_prob for each in parsed.n_best}
            logs = {text: math.log(probability[text]) for text in expected}
            assert found == pytest.approx(logs, abs=1e-6)
            assert parsed.log_prob == pytest.approx(max(logs.values()), abs=1e-6)
        else:
            assert (parsed.log_prob, parsed.derivation, parsed.alternatives) == (None, [], ())


def test_the_top_label_gives_way_to_another_requirement():
    flat, deep = tree("(NP (n 0=a) (n 1=b) (n 2=c))"), tree("(S (NP (X (n 0=a) (n 1=b)) (n 2=c)))")
    exact = parser(train([flat, flat, deep], v=2))
    for other in (span(0, 2, "X"), span(0, 3, "S")):
        parsed = parse(exact, flat.words, span(0, 3, "NP"), other)
        assert str(parsed) == str(deep) and parsed.log_prob is not None


@pytest.fixture(scope="module")
def german():
    return list(read_treebank(TREEBANKS["de"]))


@pytest.mark.parametrize("preset", [preset for preset in PRESETS if preset != "hybrid"])
def test_pruning_leaves_a_parse_for_an_unlikely_span(german, preset):
    grammar, rng = Grammar.train(german, GrammarSettings(preset=preset)), random.Random(0)
    exhaustive, *pruned = (Parser(grammar, ParserSettings(pruning=each)) for each in PRUNINGS)
    outcomes = set()
    for words in [t.words for t in german if 5 < len(t) < 9 and "," not in t.words][:16]:
        start = rng.randrange(len(words) - 2)
        wanted = span(start, start + 2, "NP")
        outcomes.add(is_mended := parse(exhaustive, words, wanted).log_prob is None)
        for parsed in (parse(each, words, wanted) for each in pruned):
            assert (parsed.status, parsed.log_prob is None) == ("full", is_mended)
            assert "NP" in labels_over(parsed, wanted.words)
    assert outcomes == {False, True}


def test_pruning_leaves_a_parse_for_a_phrase_with_a_gap(german):
    grammar = Grammar.train(german)
    parsers = [Parser(grammar, ParserSettings(pruning=each)) for each in PRUNINGS[1:]]
    golds = [gold for gold in german if gold.is_discontinuous and "," not in gold.words][:15]
    assert golds
    for gold in golds:
        spans = gold.spans()
        wanted = [Constraint(node.label, spans[node]) for node in gold.phrases()]
        for parsed in (parse(each, gold.words, *wanted) for each in parsers):
            assert obeys(parsed, wanted) and parsed.log_prob is not None


def test_punctuation_at_the_edges_may_stay_outside(german):
    words = ["Die", "Versicherung", "kann", "man", "sparen", "."]
    usual = Parser(Grammar.train(german))
    for end in (5, 6):
        assert str(parse(usual, words, span(0, end, "S"))) == str(usual.parse(words))


def test_a_span_that_a_piece_cuts(german):
    short, words = Parser(Grammar.train(german), ParserSettings(max_length=6)), german[0].words * 2
    for wanted in (span(6, 8, "NP"), span(4, 8)):
        parsed = parse(short, words, wanted)
        assert parsed.status == "partial" and obeys(parsed, [wanted])


def test_a_hybrid_grammar_obeys_too(german):
    parsed = parse(parser(train(german[:3], "hybrid")), german[0].words, span(1, 3, "NP"))
    assert labels_over(parsed, 0b110) == ["NP"] and parsed.log_prob is None
