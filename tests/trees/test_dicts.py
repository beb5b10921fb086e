import json

import pytest
from grammar_samples import tree
from hypothesis import given
from strategies import trees

from spacy_disco import Tree
from spacy_disco.errors import TreebankError
from spacy_disco.treebanks import write_treebank

SAMPLE = tree("(S (VP:OC (n:OA 0=Das) (v:HD 2=lesen)) (v:HD 1=will))")


@given(trees(functions=(None, "HD", "SB")))
def test_there_and_back(original):
    copy = Tree.from_dict(json.loads(json.dumps(original.to_dict())))
    assert (str(copy), copy.to_dict()) == (str(original), original.to_dict())


def test_it_is_what_the_writer_writes(tmp_path):
    write_treebank([SAMPLE], tmp_path / "out", "json")
    assert json.loads((tmp_path / "out").read_text()) == [SAMPLE.to_dict()]


@pytest.mark.parametrize(
    ("kind", "key", "value", "message"),
    [
        ("tokens", "parent", 7, "parent 7"),
        ("tokens", "word", None, "no string"),
        ("tokens", "parent", 0, "not those below"),
        ("constituents", "parent", 1, "does not lead up"),
    ],
)
def test_what_is_no_tree(kind, key, value, message):
    data = SAMPLE.to_dict()
    data[kind][0][key] = value
    with pytest.raises(TreebankError, match=message):
        Tree.from_dict(data)
    with pytest.raises(TreebankError, match="lacks the key 'tokens'"):
        Tree.from_dict({})


def test_a_tree_without_words():
    empty = {"status": "full", "tokens": [], "constituents": []}
    assert Tree.from_dict(empty).to_dict() == empty
