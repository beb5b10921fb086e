"""Trees whose functions were left out teach nothing about functions."""

from itertools import islice

import numpy as np
import pytest
import spacy

from spacy_disco.grammars.functions.coverage import has_functions, omits_functions
from spacy_disco.grammars.grammar import Grammar
from spacy_disco.pipeline.training import Recipe
from spacy_disco.scorers.base import Dependencies
from spacy_disco.scorers.dependencies.model import DependencyModel
from spacy_disco.scorers.functions import UNKNOWN
from spacy_disco.scorers.network.targets import OutputLabels
from spacy_disco.treebanks import read_treebank, resolve_traces
from spacy_disco.trees.dependencies import dependencies


def bare(trees):
    copies = [tree.copy() for tree in trees]
    for tree in copies:
        for node in tree.root.walk():
            node.function = None
    return copies


@pytest.fixture(scope="module")
def trees():
    return list(filter(has_functions, islice(read_treebank("starter:nl"), 60)))


@pytest.fixture(scope="module")
def grammar(trees):
    return Grammar.train(trees)


@pytest.mark.parametrize("lang", ["de", "en", "nl"])
def test_only_a_mixed_treebank_omits_functions(lang):
    whole = list(map(resolve_traces, read_treebank(f"starter:{lang}")))
    assert not omits_functions(whole)
    assert omits_functions(whole + bare(whole[::10]))


def test_a_penn_tree_may_rightly_have_none():
    whole = list(map(resolve_traces, read_treebank("starter:en")))
    heading = next(tree for tree in whole if not has_functions(tree))
    outputs = OutputLabels.learn(Grammar.train(whole[:50]), [*whole[:50], heading])
    assert set(outputs.targets(heading).words[:, 1]) == {0}


def test_the_classifier_is_as_without_them(trees, grammar):
    mixed = Grammar.train(bare(trees) + trees).functions
    assert mixed.labels == grammar.functions.labels
    assert np.array_equal(mixed.weights, grammar.functions.weights)


def test_a_treebank_with_none_at_all(trees):
    assert Grammar.train(bare(trees)).functions.labels == [None]


def test_the_network_learns_only_their_tags_and_phrases(trees, grammar):
    whole = OutputLabels.learn(grammar, trees)
    mixed = OutputLabels.learn(grammar, trees + bare(trees))
    assert np.array_equal(mixed.offsets, whole.offsets)
    full, stripped = map(mixed.targets, (trees[0], *bare(trees[:1])))
    assert np.array_equal(full.words, whole.targets(trees[0]).words)
    assert np.array_equal(stripped.words[:, 0], full.words[:, 0]) and len(stripped.spans)
    assert (stripped.words[:, 1:] == UNKNOWN).all()


def test_the_dependency_scorer_counts_none_of_them(trees, grammar):
    parses = []
    for tree in trees:
        heads, _, relations = zip(*dependencies(grammar.heads.mark(tree.copy())), strict=True)
        parses.append(Dependencies(tree.words, tree.tags, [*heads], [*relations]))
    whole = list(zip(trees, parses, strict=True))
    stripped = list(zip(bare(trees), parses, strict=True))
    counts = DependencyModel.learn(grammar, whole).function_counts
    assert DependencyModel.learn(grammar, whole + stripped).function_counts == counts
    ignorant = DependencyModel.from_dict(DependencyModel.learn(grammar, stripped).to_dict())
    assert not np.any(ignorant.function_counts) and not ignorant.function_weights.bias.any()


def test_a_saved_network_goes_on_skipping_them(trees, tmp_path):
    settings = ["preset=neural", "epochs=1", "width=8", "depth=1", "hidden_width=8"]
    Recipe.of("xx", settings).train(trees[:10] + bare(trees[:10])).to_disk(tmp_path)
    network = spacy.load(tmp_path).get_pipe("disco_parser")._parser_model.network
    [stripped] = bare(trees[:1])
    assert (network.outputs.targets(stripped).words[:, 1:] == UNKNOWN).all()
