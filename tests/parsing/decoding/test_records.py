"""The engine writes records and finds heads as the code for `Node`s would."""

import pytest
import srsly
from starter_samples import TREEBANKS

from spacy_disco.grammars.functions.labelling import Labeller
from spacy_disco.grammars.grammar import Grammar
from spacy_disco.parsing.parser import Parser, Request
from spacy_disco.treebanks import read_treebank, resolve_traces
from spacy_disco.trees.records import decode, encode


@pytest.fixture(scope="module", params=list(TREEBANKS))
def trained(request):
    trees = [resolve_traces(tree) for tree in read_treebank(TREEBANKS[request.param])]
    return Grammar.train(trees[30:]), trees[:60]


def as_stored(record):
    return srsly.msgpack_loads(srsly.msgpack_dumps(record))


def test_a_record_is_what_its_tree_would_give(trained):
    grammar, trees = trained
    records = Parser(grammar).records([Request(tree.words) for tree in trees])
    for record, gold in zip(records, trees, strict=True):
        tree = decode(record, gold.words)
        stored, expected = as_stored(record), as_stored(encode(tree))
        assert {key: stored.get(key, expected[key]) for key in expected} == expected
        assert all(not any(stored[key]) for key in stored.keys() - expected.keys())
        for node in tree.root.walk():
            node.function, node.is_head = None, False
        Labeller(grammar.functions.labels, grammar.heads, grammar.functions.weights).label(tree)
        assert as_stored(encode(tree)) == expected


def test_the_compiled_head_rules_are_those_in_python(trained):
    grammar, trees = trained
    labeller = Labeller([None], grammar.heads, grammar.functions.weights[:, :1].copy())
    for tree in (tree.copy().sort() for tree in trees):
        for node in tree.root.walk():
            node.is_head = False
        labeller.label(tree)
        for node in (tree.root, *tree.phrases()):
            heads = [place for place, child in enumerate(node.children) if child.is_head]
            assert heads == [grammar.heads.guess(node, tree)]
