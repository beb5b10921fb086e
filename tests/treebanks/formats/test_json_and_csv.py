import json
from pathlib import Path

import pytest

from spacy_disco.errors import TreebankError
from spacy_disco.treebanks import read_treebank, write_treebank
from spacy_disco.trees import Node, Tree

CASES = Path(__file__).parents[2] / "cases" / "files"


def sample():
    leaves = [Node(tag, index=index) for index, tag in enumerate(["SYM", "NN", "$,", "VB", "NN"])]
    inner = Node("NP", [leaves[0], leaves[1], leaves[4]], function="OA", confidence=0.123456)
    top = Node("S", [inner, leaves[3]], is_head=True)
    leaves[1].is_head = leaves[3].is_head = True
    offsets = [(0, 1), (1, 3), (3, 4), (5, 8), (10, 13)]
    words = ["=", "A1", ",", "add", "é\u2028x"]
    return Tree(Node("ROOT", [top, leaves[2]]), words, source="@me", offsets=offsets)


@pytest.mark.parametrize("format", ["json", "jsonl"])
@pytest.mark.parametrize(
    ("source", "original"),
    [("starter:de", "export"), ("starter:en", "bracket"), (CASES / "braces.mrg", "bracket")],
)
def test_a_treebank_comes_back_whole(tmp_path, format, source, original):
    write_treebank(read_treebank(source), tmp_path / "direct", original)
    write_treebank(read_treebank(source), tmp_path / "json", format)
    write_treebank(read_treebank(tmp_path / "json"), tmp_path / "back", original)
    assert (tmp_path / "back").read_bytes() == (tmp_path / "direct").read_bytes()


@pytest.mark.parametrize("indent", [None, 2])
def test_another_program_may_have_saved_it(tmp_path, indent):
    sentences = [sample().to_dict()] * 200
    (tmp_path / "in").write_text(json.dumps(sentences, indent=indent, sort_keys=True))
    trees = list(read_treebank(tmp_path / "in"))
    assert [tree.to_dict() for tree in trees] == sentences
    assert (trees[0].source, trees[0].offsets) == ("@me", sample().offsets)


def test_no_trees_are_read_back_as_none(tmp_path):
    write_treebank([], tmp_path / "out", "json")
    assert list(read_treebank(tmp_path / "out")) == []


def test_a_fault_costs_one_line(tmp_path):
    write_treebank([sample()], tmp_path / "in", "jsonl")
    [line] = (tmp_path / "in").read_text("utf-8").splitlines()
    lines = [line, '{"tokens": [', line, line[:40], '{"tokens": []}', line]
    (tmp_path / "in").write_text("\n".join(lines), "utf-8")
    faults = []
    assert len(list(read_treebank(tmp_path / "in", on_invalid=faults.append))) == 3
    assert [str(fault).split(", line ")[1][0] for fault in faults] == ["2", "4", "5"]
    with pytest.raises(TreebankError, match="line 2: what starts here is not valid JSON"):
        list(read_treebank(tmp_path / "in"))


def test_csv(tmp_path):
    write_treebank([sample()], tmp_path / "out", "csv")
    assert (tmp_path / "out").read_bytes().decode().split("\r\n") == [
        "\ufeffsentence,source,phrase,parent,label,function,text,head,start,end,gaps,confidence",
        "1,'@me,0,,S,,\"'=A1, add é\u2028x\",add,0,13,0,",
        "1,'@me,1,0,NP,OA,'=A1 ... é\u2028x,A1,0,13,1,0.1235",
        "",
    ]
