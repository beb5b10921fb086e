"""What is written for other programs is read here by those programs."""

import json

import conllu
import nltk
import pytest
from hypothesis import given
from pipeline_samples import FRONTED_TREE, PLAIN_TREE
from starter_samples import TREEBANKS
from strategies import trees
from treetools import treeinput
from treetools import trees as their_trees

from spacy_disco import Node, Tree, from_nltk, to_nltk
from spacy_disco.errors import TreebankError
from spacy_disco.treebanks import read_treebank, write_treebank
from spacy_disco.treebanks.formats import WRITERS
from spacy_disco.treebanks.formats.numbering import Numbering
from spacy_disco.trees.tree import positions

ODD_WORDS = ["<b>&", '"', "Den Haag", "_", "#", "a\tb", "a\nb", "a  b", "\x01"]


@pytest.fixture(scope="module")
def starter():
    return list(read_treebank(TREEBANKS["de"]))


@pytest.fixture
def fronted(starter):
    return next(tree for tree in starter if str(tree) == FRONTED_TREE)


@pytest.fixture
def odd():
    leaves = [Node("X", index=index, morph="a=b|c") for index in range(len(ODD_WORDS))]
    return Tree(Node("ROOT", [Node("<S>", leaves)]), ODD_WORDS, id="a b&c")


def written(format, *treebank):
    return "".join(WRITERS[format](treebank))


def test_conllu_has_the_crossing_dependencies(fronted):
    [sentence] = conllu.parse(written("conllu", fronted))
    assert [(t["form"], t["xpos"], t["head"], t["deprel"]) for t in sentence] == [
        ("Die", "ART", 2, "NK"),
        ("Versicherung", "NN", 5, "OA"),
        ("kann", "VMFIN", 0, "root"),
        ("man", "PIS", 3, "SB"),
        ("sparen", "VVINF", 3, "OC"),
        (".", "$.", 3, "dep"),
    ]


def test_every_conllu_sentence_is_a_tree(starter):
    for tree, sentence in zip(starter, conllu.parse(written("conllu", *starter)), strict=True):
        assert [token["form"] for token in sentence] == tree.words
        assert sentence.to_tree().serialize() == sentence.serialize()


def test_no_word_breaks_a_conllu_row(odd):
    [sentence] = conllu.parse(written("conllu", odd))
    spelled = ["a#x09#b", "a#x0A#b", "a #x20#b", "#x01#"]
    assert [token["form"] for token in sentence] == ODD_WORDS[:5] + spelled
    assert sentence[0]["misc"] == {"Morph": "a#x3D#b#x7C#c"}


@pytest.mark.parametrize("format", ["tiger", "export"])
def test_treetools_reads_the_same_phrases(starter, tmp_path, format):
    write_treebank(starter, tmp_path / "file", format)
    read = treeinput.tigerxml if format == "tiger" else treeinput.export
    for ours, theirs in zip(starter, read(str(tmp_path / "file"), "utf8", quiet=True), strict=True):
        spans = ours.spans()
        assert [leaf.data["word"] for leaf in their_trees.terminals(theirs)] == ours.words
        assert sorted(
            (n.data["label"], n.data["edge"], [t.data["num"] - 1 for t in their_trees.terminals(n)])
            for n in their_trees.preorder(theirs)
            if n.children and n.parent
        ) == sorted((n.label, n.function or "--", positions(spans[n])) for n in ours.phrases())


def test_tiger_keeps_all_that_export_has(fronted, tmp_path):
    tree = fronted.copy()
    tree.id, tree.comment, tree.leaves[0].lemma, tree.leaves[0].morph = "x/1", None, "der", "Acc"
    tree.leaves[3].secondary = (("SB", tree.phrases()[1]),)
    write_treebank([tree], tmp_path / "file", "tiger")
    assert written("export", *read_treebank(tmp_path / "file")) == written("export", tree)


def test_words_stay_text_in_tiger(odd, tmp_path):
    write_treebank([odd, odd], tmp_path / "file", "tiger")
    first, _ = read_treebank(tmp_path / "file")
    assert (first.words, first.id) == (list(ODD_WORDS), "a b&c")


def test_a_number_is_given_once():
    wanted = [5, 6, 2, 6, None, 2, 3]
    assert list(map(Numbering().take, wanted)) == [5, 6, 2, 7, 8, 9, 3]


def test_json(fronted, odd):
    first, second = json.loads(written("json", fronted, odd))
    assert first["constituents"] == [
        {"label": "S", "tokens": [0, 1, 2, 3, 4], "head": 2, "parent": None, "function": None},
        {"label": "VP", "tokens": [0, 1, 4], "head": 4, "parent": 0, "function": "OC"},
        {"label": "NP", "tokens": [0, 1], "head": 1, "parent": 1, "function": "OA"},
    ]
    assert [token["parent"] for token in first["tokens"]] == [2, 2, 0, 0, 1, None]
    assert [token["word"] for token in second["tokens"]] == ODD_WORDS
    assert json.loads(written("json")) == []


@given(trees())
def test_to_nltk_and_back(tree):
    assert str(from_nltk(to_nltk(tree), tree.words)) == str(tree)


def test_nltk_trees_with_words(starter, fronted):
    plain = next(tree for tree in starter if str(tree) == PLAIN_TREE)
    assert to_nltk(plain, words=True) == nltk.Tree.fromstring(written("bracket", plain_of(plain)))
    theirs = nltk.Tree.fromstring("(S (NP (PRP It)) (VBZ rains))")
    assert str(from_nltk(theirs)) == "(ROOT (S (NP (PRP 0=It)) (VBZ 1=rains)))"
    assert to_nltk(from_nltk(theirs), words=True) == theirs
    with pytest.raises(TreebankError, match="has a discontinuous phrase"):
        to_nltk(fronted, words=True)


def plain_of(tree):
    """Without functions, which NLTK has no place for."""
    return from_nltk(to_nltk(tree), tree.words)


@pytest.mark.parametrize(
    ("tree", "words", "message"),
    [
        (nltk.Tree.fromstring("(S a (B b))"), None, "S must have either subtrees or one leaf"),
        (nltk.Tree("S", []), None, "S must have either"),
        (nltk.Tree("A", [0]), None, "pass `words` too"),
        (nltk.Tree("A", [1]), ["a"], "positions 0 to 0"),
    ],
)
def test_nltk_trees_that_are_refused(tree, words, message):
    with pytest.raises(TreebankError, match=message):
        from_nltk(tree, words)


def test_a_tree_may_be_deeper_than_the_stack():
    top = Node("X", index=0)
    for _ in range(3000):
        top = Node("S", [top])
    tree = Tree(Node("ROOT", [top]), ["a"])
    assert str(from_nltk(to_nltk(tree), ["a"])) == str(tree)
    assert all(written(format, tree) for format in ("json", "tiger", "conllu"))
