import nltk
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import markovizations, trees
from treebank_samples import annotation, read

from spacy_disco.errors import SettingsError
from spacy_disco.treebanks import binarize, read_treebank, unbinarize, write_treebank

CLAUSE = "(S (NP-SBJ (DT a) (JJ wise) (NN owl) (RB here)) (VP (VBZ hoots)))"


@pytest.mark.parametrize(
    ("options", "labels"),
    [
        ({}, "S NP NP|<JJ> NP|<RB> VP"),
        ({"direction": "left", "h": 2}, "S NP NP|<JJ,NN> NP|<DT,JJ> VP"),
        ({"direction": "right", "h": None}, "S NP NP|<JJ,NN,RB> NP|<NN,RB> VP"),
        ({"h": 0, "v": 2}, "S^<ROOT> NP^<S> NP|<>^<S> NP|<>^<S> VP^<S>"),
    ],
)
def test_labels(tmp_path, options, labels):
    [tree] = read(tmp_path, CLAUSE)
    assert [node.label for node in binarize(tree, **options).phrases()] == labels.split()


@given(st.data(), markovizations(v=(1, 3)), st.sampled_from(["export", "discbracket", "bracket"]))
def test_a_binary_file_gives_the_tree_back(tmp_path_factory, data, options, format):
    tree = data.draw(trees(tags=("n", "-LRB-", "N-D"), continuous=format == "bracket"))
    before, path = str(tree), tmp_path_factory.getbasetemp() / "binary"
    binary = binarize(tree, options["binarization"], options["h"], options["v"])
    assert max(len(node.children) for node in binary.root.walk()) <= 2
    write_treebank([binary], path, format)
    assert str(unbinarize(*read_treebank(path))) == str(unbinarize(binary)) == str(tree) == before


def test_nltks_binary_trees(tmp_path):
    plain = CLAUSE.replace("-SBJ", "")
    theirs = nltk.Tree.fromstring(f"(ROOT {plain})")
    theirs.chomsky_normal_form(vertMarkov=2)
    [binary] = read(tmp_path, str(theirs))
    assert annotation(unbinarize(binary)) == annotation(*read(tmp_path, plain))


@pytest.mark.parametrize("options", [{"direction": "up"}, {"h": -1}, {"v": 0}])
def test_impossible_options(tmp_path, options):
    with pytest.raises(SettingsError):
        binarize(*read(tmp_path, CLAUSE), **options)
