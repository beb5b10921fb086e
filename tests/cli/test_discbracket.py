"""Discbracket with functions and comments."""

import json
from pathlib import Path

import pytest

from spacy_disco.treebanks import read_treebank, write_treebank
from spacy_disco.trees import Node, Tree

FORMAT = "discbracket-functions"
LINE = "(ROOT (SMAIN (vnw-su 0=Ik) (ww-hd 1=zie) (NP-obj1 (n-hd 2=katten))) (let 3=.))\tchecked\n"


def labels(tree):
    return [(node.label, node.function) for node in tree.root.walk()]


def test_functions_are_read_only_on_request(command):
    Path("in").write_text(LINE, "utf-8")
    [plain], [split] = read_treebank("in"), read_treebank("in", format=FORMAT)
    assert (labels(plain)[4], labels(split)[4]) == (("NP-obj1", None), ("NP", "obj1"))
    assert command("convert in")[1] == LINE
    assert command(f"convert in --from {FORMAT} --to {FORMAT}")[1] == LINE
    assert (
        "#BOS 1 %% checked\nIk\t--\tvnw\t--\tsu\t"
        in (command(f"convert in --from {FORMAT} --to export")[1])
    )


@pytest.mark.parametrize("lang", ["de", "en", "nl"])
def test_a_starter_comes_back(tmp_path, lang):
    trees = list(read_treebank(f"starter:{lang}"))
    write_treebank(trees, tmp_path / "file", FORMAT)
    back = read_treebank(tmp_path / "file", format=FORMAT)
    assert list(map(labels, back)) == list(map(labels, trees))


@pytest.mark.parametrize("label", ["-NONE-", "--", "-", "$(", "N-D", "a=b", "-x", "-a b-", "="])
@pytest.mark.parametrize("function", [None, "SBJ-1", "=2", "a (b)"])
def test_odd_labels_come_back(tmp_path, label, function):
    tree = Tree(Node("ROOT", [Node(label, index=0, function=function)]), ["x"])
    write_treebank([tree], tmp_path / "file", FORMAT)
    assert labels(next(read_treebank(tmp_path / "file", format=FORMAT))) == labels(tree)


@pytest.mark.parametrize(
    "comment", ["ok", "(a b) (c d) (e f", ") x", " a\tb\nc ", "#LRB#", "# <b>", "0 1"]
)
def test_odd_comments_come_back(tmp_path, comment):
    tree = Tree(Node("ROOT", [Node("UH", index=0)]), ["Hi"], comment=comment)
    write_treebank([tree, tree], tmp_path / "file", "discbracket")
    back = [(each.words, each.comment) for each in read_treebank(tmp_path / "file")]
    assert back == [(["Hi"], comment)] * 2


@pytest.mark.parametrize("gold", ["gold.export", "gold.spacy"])
def test_the_other_files_of_a_command_keep_their_format(command, gold):
    Path("in").write_text(LINE, "utf-8")
    command(f"convert in --from {FORMAT} -o {gold}")
    scores = json.loads(command(f"evaluate {gold} in --from {FORMAT} --json")[1])
    assert (scores["f1"], scores["function_accuracy"]) == (100, 100)


def test_parse_writes_functions_and_each_comment_once(command, model):
    Path("in").write_text("Die Versicherung kann man sparen.\n", "utf-8")
    first = command(f"parse {model} in --to {FORMAT} --set n_best=2")[1].splitlines()[0]
    assert "(NP-OA (ART-NK 0=Die) (NN-NK 1=Versicherung))" in first
    assert first.count("\t") == first.count("rank=1") == 1
