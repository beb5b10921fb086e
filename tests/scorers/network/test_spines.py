from collections import Counter
from itertools import islice, product

import numpy as np
import pytest

from spacy_disco.scorers.network.layers.losses import log_softmax
from spacy_disco.scorers.network.spines.layer import SpineLogits
from spacy_disco.scorers.network.spines.sampling import N_LEVELS, arc_rows, sample_phrases
from spacy_disco.scorers.network.spines.targets import FIRST_LABEL, HEAD, LEVEL, spine_targets
from spacy_disco.treebanks import read_treebank, resolve_traces
from spacy_disco.treebanks.schemes.labels import detect_scheme
from spacy_disco.trees import Node, Tree

SURE = 30


def sure_logits(targets, n_labels):
    levels = np.eye(N_LEVELS)[np.maximum(targets[:, LEVEL], 0)]
    labels = np.eye(n_labels + 1)[targets[:, FIRST_LABEL:]].reshape(len(targets), -1)
    arcs = np.eye(len(targets))[targets[:, HEAD]].ravel()
    return SpineLogits(SURE * np.c_[levels, labels], SURE * arcs)


def round_trip(trees):
    labels = tuple({node.label for tree in trees for node in tree.phrases()})
    numbers = {label: n for n, label in enumerate(labels)}
    each = [sure_logits(spine_targets(tree, numbers), len(labels)) for tree in trees]
    logits = SpineLogits(*map(np.concatenate, zip(*each, strict=True)))
    for scores in sample_phrases(logits, list(map(len, trees)), labels):
        assert scores.probability == pytest.approx(1)
        yield {(label, words) for label, words, _ in scores.rows()}


def phrases_of(tree):
    spans = tree.spans()
    return {(node.label, spans[node]) for node in tree.phrases()}


@pytest.mark.parametrize("lang", ["de", "nl", "en"])
def test_a_tree_s_own_spines_give_back_its_phrases(lang):
    trees = [resolve_traces(tree) for tree in islice(read_treebank(f"starter:{lang}"), 150)]
    heads = detect_scheme(trees).learn_heads(trees)
    for tree in trees:
        heads.mark(tree)
    assert any(tree.is_discontinuous for tree in trees)
    assert list(round_trip(trees)) == list(map(phrases_of, trees))


def test_a_phrase_may_reach_over_more_than_64_words():
    leaves = [Node("X", index=index) for index in range(130)]
    root = Node("ROOT", [Node("A", leaves[::2]), Node("B", leaves[1::2])])
    long = Tree(root, ["word"] * 130)
    short = Tree(Node("ROOT", [Node("A", [Node("X", index=0)])]), ["word"])
    trees = [short, long, short]
    assert list(round_trip(trees)) == list(map(phrases_of, trees))


def exact_chances(arcs):
    """Of each word with all that hangs from it, over all choices of heads without a circle."""
    length, chances, total = len(arcs), Counter(), 0
    for heads in product(range(length), repeat=length):
        below = [1 << word for word in range(length)]
        for word in range(length):
            above = word
            for _ in range(length):
                above = heads[above]
                below[above] |= 1 << word
            if heads[above] != above:
                break
        else:
            weight = arcs[range(length), heads].prod()
            total += weight
            for words in below:
                chances[words] += weight
    return {words: chance / total for words, chance in chances.items()}


def test_the_drawn_trees_are_near_the_sum_over_all_trees():
    random, errors = np.random.default_rng(0), []
    words = np.zeros((4, 3 * N_LEVELS))
    words[:, [0, N_LEVELS]] = SURE  # Each word hangs from a top level, and has one phrase there.
    words[:, N_LEVELS + 3 :: 2] = SURE
    for _ in range(30):
        arcs = random.normal(0, 1.5, (4, 4))
        [scores] = sample_phrases(SpineLogits(words, arcs.ravel()), [4], ("X",))
        found = {bits: chance for _, bits, chance in scores.rows()}
        expected = exact_chances(np.exp(log_softmax(arcs)))
        errors += [found.get(bits, 0) - chance for bits, chance in expected.items()]
    assert np.abs(errors).mean() < 0.05
    assert np.abs(errors).max() < 0.3


def test_words_that_insist_on_a_circle_still_get_a_tree():
    words = np.zeros((2, 3 * N_LEVELS))
    arcs = np.array([-1e4, 0, 0, -1e4])
    [scores] = sample_phrases(SpineLogits(words, arcs), [2], ("X",))
    assert {bits: chance for _, bits, chance in scores.rows()}[0b11] == pytest.approx(1)


def test_an_arc_knows_its_words_and_its_direction():
    middle = 2 * 3 + 12
    alone, pair = [[0, 1, middle]], [[2, 3, middle], [2, 5, middle + 1], [4, 3, middle - 1]]
    assert arc_rows([1, 2]).tolist() == [*alone, *pair, [4, 5, middle]]
