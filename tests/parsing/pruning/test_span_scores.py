"""The scorer's own tree, from beliefs that are set by hand."""

from itertools import combinations

import numpy as np
import pytest
from grammar_samples import tree
from hypothesis import given
from hypothesis import strategies as st

from spacy_disco.grammars.grammar import Grammar
from spacy_disco.grammars.parts import WHOLE, Part
from spacy_disco.parsing.decoding.own_tree import own_tree
from spacy_disco.parsing.input.scores import SpanScores
from spacy_disco.scorers.network.scorer import spans_of
from spacy_disco.scorers.network.targets import OutputLabels
from spacy_disco.trees.tree import components


@pytest.mark.parametrize(
    "text",
    [
        "(S (VP (NP (d 0=a) (n 1=b)) (v 4=e)) (v 2=c) (n 3=d))",
        "(S (VP (VP (n 0=a) (v 3=d)) (v 4=e)) (v 1=b) (n 2=c))",
        "(S (VP (n 0=a) (n 2=c) (v 4=e)) (v 1=b) (n 3=d))",
    ],
)
def test_the_targets_of_a_tree_give_it_back(text):
    gold = tree(text)
    inventory = OutputLabels.learn(Grammar.train([gold]), [gold])
    targets, spans = inventory.targets(gold), spans_of(len(gold))
    parts = np.zeros((len(spans), len(inventory.parts)), np.float32)
    parts[targets.spans, targets.labels] = 1
    found = own_tree(SpanScores(None, spans, parts, None), inventory.parts, gold.words, gold.tags)
    assert str(found) == str(gold)


@given(st.dictionaries(st.integers(0, 14), st.floats(0.5, 1, width=32), max_size=8))
def test_crossing_spans_are_settled_by_the_best_sum(chances):
    spans, parts = spans_of(5), np.zeros((15, 1), np.float32)
    parts[list(chances), 0] = list(chances.values())
    gains = {(spans[row, 0], spans[row, 1] + 1): chance - 0.4 for row, chance in chances.items()}
    best = max(
        sum(map(gains.get, chosen))
        for size in range(len(gains) + 1)
        for chosen in combinations(sorted(gains), size)
        if not any(a < c < b < d for (a, b), (c, d) in combinations(chosen, 2))
    )
    found = own_tree(
        SpanScores(None, spans, parts, None), [Part("X", False, WHOLE)], "abcde", "ttttt"
    )
    assert sum(gains[components(found.spans()[n])[0]] for n in found.phrases()) == pytest.approx(
        best
    )
