"""The scorer over dependencies learns any scheme, and takes any arcs."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from spacy_disco.parsing.pruning.span_scores import own_tree
from starter_samples import TREEBANKS

from spacy_disco.evaluation import evaluate
from spacy_disco.grammars.grammar import Grammar
from spacy_disco.scorers.dependencies.scorer import DependencyParse, DependencyScorer
from spacy_disco.treebanks import read_treebank
from spacy_disco.trees.dependencies import dependencies


@pytest.fixture(scope="module")
def learned():
    """On TIGER's own dependencies, in which prepositions are heads and arcs cross."""
    trees = list(read_treebank(TREEBANKS["de"]))
    grammar, examples = Grammar.train(trees), []
    for tree in trees:
        heads, _, relations = zip(*dependencies(grammar.heads.mark(tree.copy())), strict=True)
        examples.append((tree, DependencyParse(tree.words, tree.tags, [*heads], [*relations])))
    return DependencyScorer.learn(grammar, examples[:-50]), examples[-50:]


def test_right_dependencies_give_right_phrases(learned):
    scorer, held_out = learned
    found = [own_tree(scorer.scores(p), scorer.parts, p.words, p.tags) for _, p in held_out]
    scores = evaluate([tree for tree, _ in held_out], found)
    assert scores["f1"] > 85 and scores["disc_f1"] > 40


@given(st.lists(st.tuples(st.sampled_from(["a", ",", "."]), st.integers(-2, 9)), min_size=1))
def test_cycles_and_stray_heads_give_probabilities(learned, tokens):
    words, heads = map(list, zip(*tokens, strict=True))
    scores = learned[0].scores(DependencyParse(words, words, heads, words))
    assert np.all((scores.parts >= 0) & (scores.parts <= 1.001))
    assert np.all(scores.spans[:, 0] <= scores.spans[:, 1]) and np.all(scores.spans < len(words))
