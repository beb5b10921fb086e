"""Constrained parses against a list of all trees of the sentence."""

import math
import random

import pytest
from grammar_samples import COUNTS, PRESETS, PRUNINGS, analyses, model, parser, train, tree
from hypothesis import assume, given
from hypothesis import strategies as st
from spacy_disco.parsing.pruning.required import RequiredSpan
from starter_samples import TREEBANKS
from strategies import markovizations, treebanks

from spacy_disco.errors import SettingsError
from spacy_disco.grammars.grammar import Grammar
from spacy_disco.grammars.settings import GrammarSettings
from spacy_disco.parsing.parser import Parser, Request
from spacy_disco.parsing.settings import ParserSettings
from spacy_disco.treebanks import read_treebank
from spacy_disco.trees.records import decode


def parse(parser, words, *spans):
    required = [RequiredSpan(*span) for span in spans]
    return decode(parser.records([Request(words, required=required)])[0], words)


def labels_over(parsed, start, end):
    """From the top down."""
    spans, nodes = parsed.spans(), list(parsed.root.walk())[1:]
    return [node.label for node in nodes if spans[node] == (1 << end) - (1 << start)]


def obeying(texts, start, end, label, is_all):
    chains = {text: labels_over(tree(text), start, end) for text in texts}
    on_top = [text for text, chain in chains.items() if is_all and chain[:1] == [label]]
    return on_top or [
        text for text, chain in chains.items() if (label in chain if label else chain)
    ]


@pytest.mark.parametrize("preset", COUNTS)
@given(treebanks(), markovizations(), st.data())
def test_just_the_trees_that_obey_are_left(preset, treebank, settings, data):
    words = max(treebank, key=len).words
    probability = analyses(model(treebank, preset, **settings), words).probability
    grammar = train(treebank, preset, **settings)
    assume(not any(symbol.marks.chain for symbol in grammar.rules.symbols))
    labels = sorted({symbol.label for symbol in grammar.rules.symbols} - {"ROOT"})
    exact = parser(grammar, n_best=10_000)
    for _ in range(4):
        expected, spans = list(probability), []
        for _ in range(data.draw(st.integers(1, 2))):
            start = data.draw(st.integers(0, len(words) - 1))
            end = data.draw(st.integers(start + 1, len(words)))
            spans.append((start, end, data.draw(st.sampled_from(["", *labels]))))
            expected = obeying(expected, *spans[-1], end - start == len(words))
        parsed = parse(exact, words, *spans)
        assert parsed.status == ("full" if expected else "unconstrained")
        found = {str(each): each.log_prob for each in parsed.n_best}
        logs = {text: math.log(probability[text]) for text in expected or probability}
        assert found == pytest.approx(logs, abs=1e-6)


@pytest.fixture(scope="module")
def german():
    return list(read_treebank(TREEBANKS["de"]))


@pytest.mark.parametrize("preset", [preset for preset in PRESETS if preset != "hybrid"])
def test_pruning_leaves_a_parse_for_an_unlikely_span(german, preset):
    grammar, rng = Grammar.train(german, GrammarSettings(preset=preset)), random.Random(0)
    exhaustive, *pruned = (Parser(grammar, ParserSettings(pruning=each)) for each in PRUNINGS)
    statuses = set()
    for words in [t.words for t in german if 5 < len(t) < 9 and "," not in t.words][:16]:
        start = rng.randrange(len(words) - 2)
        statuses.add(status := parse(exhaustive, words, (start, start + 2, "NP")).status)
        for parsed in (parse(each, words, (start, start + 2, "NP")) for each in pruned):
            assert parsed.status == status
            assert ("NP" in labels_over(parsed, start, start + 2)) == (status == "full")
    assert statuses == {"full", "unconstrained"}


def test_punctuation_at_the_edges_may_stay_outside(german):
    words = ["Die", "Versicherung", "kann", "man", "sparen", "."]
    usual = Parser(Grammar.train(german))
    for end in (5, 6):
        assert str(parse(usual, words, (0, end, "S"))) == str(usual.parse(words))


def test_a_span_that_a_piece_cuts(german):
    short, words = Parser(Grammar.train(german), ParserSettings(max_length=6)), german[0].words * 2
    assert parse(short, words, (6, 8, "NP")).status == "partial"
    assert parse(short, words, (4, 8)).status == "unconstrained"


def test_a_hybrid_grammar_says_that_it_cannot(german):
    with pytest.raises(SettingsError, match="hybrid cannot obey"):
        parse(parser(train(german[:3], "hybrid")), ["a", "b"], (0, 2))
