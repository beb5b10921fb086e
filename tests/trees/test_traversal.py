import copy
import dataclasses
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import trees

from spacy_disco.grammars.productions import Corpus, yield_of
from spacy_disco.trees import ROOT, Node, Tree, traversal
from spacy_disco.trees.tree import components


def span_of(node):
    return sum(1 << below.index for below in node.walk() if below.is_leaf)


@given(trees())
def test_spans_and_ranges_are_those_of_the_leaves(tree):
    nodes = tree.root.bottom_up()
    assert list(tree.spans().items()) == [(node, span_of(node)) for node in nodes]
    ranges = [(node, components(span_of(node))) for node in reversed(nodes) if node.children]
    assert traversal.ranges_below(tree.root) == ranges
    gaps = [(node, len(parts)) for node, parts in ranges if len(parts) > 1]
    assert traversal.discontinuous_below(tree.root) == gaps


@given(trees(), st.randoms())
def test_sorting_undoes_a_shuffle(tree, random):
    expected = str(tree)
    for node in tree.root.bottom_up():
        random.shuffle(node.children)
    assert str(tree.sort()) == expected


@given(st.lists(trees(), max_size=3))
def test_each_node_is_read_off_with_its_production(treebank):
    corpus = Corpus.read_off(treebank)
    nodes = [(tree, node) for tree in treebank for node in reversed(tree.root.bottom_up())]
    for (tree, node), number, first in zip(
        nodes, corpus.production, corpus.first_child, strict=True
    ):
        parent, children, yields, word = corpus.productions[number]
        assert [corpus.symbols[symbol].label for symbol in (parent, *children)] == [
            each.label for each in (node, *node.children)
        ]
        assert yields == yield_of([span_of(child) for child in node.children])
        assert word == (tree.words[node.index] if node.is_leaf else None)
        assert [child for _, child in nodes[first : first + len(children)]] == node.children


def test_compiled_code_finds_every_field_in_its_place():
    names = [field.name for field in dataclasses.fields(Node)]
    leaf = Node(**dict(zip(names, names, strict=True)) | {"children": [], "secondary": ()})
    copied = Tree(leaf, []).copy().root
    assert dataclasses.astuple(copied) == dataclasses.astuple(leaf)
    assert traversal.phrases_below(leaf) == traversal.shared_below(leaf) == []


def test_what_is_no_whole_node_is_refused():
    incomplete = Node("n", index=0)
    del incomplete.lemma
    for child in (incomplete, None, "n"):
        with pytest.raises(TypeError, match="expected a Node"):
            Tree(Node(ROOT, [child]), ["a"]).copy()
    with pytest.raises(IndexError):
        _ = Tree(Node(ROOT, [Node("n", index=1)]), ["a"]).leaves


@given(trees())
def test_a_compiled_copy_is_a_plain_dataclass(tree):
    copied = tree.copy()
    copied.root = dataclasses.replace(copied.root)
    assert str(pickle.loads(pickle.dumps(copied))) == str(copy.deepcopy(copied)) == str(tree)
