"""The scorer over dependencies learns any scheme, and takes any arcs."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from phrase_samples import assert_is_a_tree
from starter_samples import TREEBANKS

from spacy_disco.evaluation import evaluate
from spacy_disco.grammars.grammar import Grammar
from spacy_disco.parsing.parser import Parser
from spacy_disco.parsing.settings import ParserSettings
from spacy_disco.scorers.base import Dependencies, Evidence
from spacy_disco.scorers.dependencies.model import DependencyModel
from spacy_disco.scorers.dependencies.weighting import Rival
from spacy_disco.scorers.mixing import Combiner
from spacy_disco.treebanks import read_treebank
from spacy_disco.trees.dependencies import dependencies
from spacy_disco.trees.records import decode


@pytest.fixture(scope="module")
def treebank():
    """With TIGER's own dependencies, in which prepositions are heads and arcs cross."""
    trees = list(read_treebank(TREEBANKS["de"]))
    grammar, examples = Grammar.train(trees), []
    for tree in trees:
        heads, _, relations = zip(*dependencies(grammar.heads.mark(tree.copy())), strict=True)
        examples.append((tree, Dependencies(tree.words, tree.tags, [*heads], [*relations])))
    return grammar, examples


@pytest.fixture(scope="module")
def scorer(treebank):
    grammar, examples = treebank
    return DependencyModel.learn(grammar, examples[:-50]).scorer(Rival(grammar, False, False))


def parse(grammar, scorer, parses, **settings):
    combiner = Combiner(Parser(grammar, ParserSettings(**settings)), [scorer])
    jobs = combiner.jobs(Evidence(p.words, p.tags, dependencies=p) for p in parses)
    records = [record for job in jobs for record in job()]
    return [decode(record, p.words) for record, p in zip(records, parses, strict=True)]


def test_right_dependencies_give_right_phrases(treebank, scorer):
    grammar, examples = treebank
    gold, parses = zip(*examples[-50:], strict=True)
    scores = evaluate(gold, parse(grammar, scorer, parses, scorer_alone=True))
    assert scores["f1"] > 85 and scores["disc_f1"] > 40


@given(st.lists(st.tuples(st.sampled_from(["a", ",", "."]), st.integers(-2, 9)), min_size=1))
def test_cycles_and_stray_heads_give_probabilities(scorer, tokens):
    words, heads = map(list, zip(*tokens, strict=True))
    [scores] = scorer.score(
        [Evidence(words, dependencies=Dependencies(words, words, heads, words))]
    )
    assert all(0 < span < 2 ** len(words) and 0 <= p <= 1 for _, span, p in scores.rows())
    assert len(scores.functions) == len(words) and np.isfinite(scores.functions).all()


@pytest.mark.parametrize("length", [1, 63, 64, 65, 200, 500, 513, 1100])
def test_a_sentence_of_any_length_without_tags(treebank, scorer, length):
    words = (["Der", "Zug", "fährt", ","] * length)[:length]
    arcs = Dependencies(words, [""] * length, [p // 4 * 4 + 2 for p in range(length)], words)
    [tree] = parse(treebank[0], scorer, [arcs], scorer_alone=True, max_length=500)
    assert_is_a_tree(tree, words)
    assert (tree.status == "full") == (length <= 500)


def test_a_sentence_without_dependencies_gets_no_opinion(scorer):
    assert list(scorer.score([Evidence(["a"])])) == [None]
