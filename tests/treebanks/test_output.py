import os

import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import trees
from treebank_samples import DISCBRACKET, EXPORT, annotation, read

from spacy_disco import Node, Tree
from spacy_disco.errors import TreebankError
from spacy_disco.treebanks import read_treebank, write_treebank

FORMATS = ["export", "discbracket", "bracket"]
AWKWARD = {
    "words": (
        *("(", ":-)", "Lehrer(innen)", "3=x", "0", "Den Haag", "a\tb\n", "\u00a0", "süß"),
        *("-LRB-", "-LRB(", "-LCB-", "{", "#LRB#", "#", "#5", "#500", "#EOS", "%%", "--"),
        *("*T*-1", "*", "1\\/2", "a-b"),
    ),
    "tags": ("$(", "-LRB-", "N|met-e", "WW(pv)", "--", "%%"),
    "labels": ("S", "NP-bar_2", "A=1", "-X-", "a b"),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("round-trips")


def round_trip(folder, treebank, format):
    write_treebank(treebank, folder / "trees", format)
    return list(read_treebank(folder / "trees"))


@given(st.lists(trees(**AWKWARD, functions=(None, "HD", "a b")), max_size=3), st.data())
def test_export_keeps_everything(folder, treebank, data):
    for tree in treebank:
        leaf = data.draw(st.sampled_from(tree.leaves))
        leaf.lemma, leaf.morph = "%% (a)", "x y"
        leaf.secondary = (("su", data.draw(st.sampled_from([tree.root, *tree.phrases()]))),)
    again = round_trip(folder, treebank, "export")
    assert list(map(annotation, again)) == list(map(annotation, treebank))


@given(st.lists(trees(**AWKWARD), max_size=3))
def test_discbracket_round_trips(folder, treebank):
    assert list(map(str, round_trip(folder, treebank, "discbracket"))) == list(map(str, treebank))


@given(trees(**AWKWARD, functions=(None, "SBJ-1", "=2", "a b"), continuous=True))
def test_brackets_keep_the_functions_of_phrases(folder, tree):
    for leaf in tree.leaves:
        leaf.function = None
    assert annotation(*round_trip(folder, [tree], "bracket")) == annotation(tree)


@pytest.mark.parametrize("format", FORMATS)
def test_2000_levels(tmp_path, format):
    text = "(ROOT " + 2000 * "(S " + "(X 0=a)" + 2001 * ")"
    assert str(*round_trip(tmp_path, read(tmp_path, text), format)) == text


def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path):
    treebank = read(tmp_path, "(X 0=a)") + read(tmp_path, EXPORT)
    with pytest.raises(TreebankError, match=r"tree 2 \(id 7\) is discontinuous.* split .* raise"):
        write_treebank(treebank, tmp_path / "sample", "bracket")
    assert os.listdir(tmp_path) == ["sample"]
    assert (tmp_path / "sample").read_text("utf-8") == EXPORT


def test_an_error_names_the_right_tree_after_an_empty_line(tmp_path):
    treebank = [*read(tmp_path, "(X a)"), Tree(Node("ROOT"), []), *read(tmp_path, DISCBRACKET)]
    with pytest.raises(TreebankError, match="tree 3 is discontinuous"):
        write_treebank(treebank, tmp_path / "out", "bracket")


def test_a_file_can_be_converted_in_place_through_a_link(tmp_path):
    read(tmp_path, EXPORT)
    (tmp_path / "link").symlink_to(tmp_path / "sample")
    write_treebank(read_treebank(tmp_path / "link"), tmp_path / "link", "discbracket")
    assert (tmp_path / "sample").read_text("utf-8") == DISCBRACKET + "\n"


@pytest.mark.parametrize("output", [None, "-"])
def test_standard_output(tmp_path, capsysbinary, output):
    write_treebank(read(tmp_path, EXPORT), output, "export")
    assert capsysbinary.readouterr().out == EXPORT.encode()
