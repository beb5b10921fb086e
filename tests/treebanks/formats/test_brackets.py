import pytest
from treebank_samples import read, read_strings

from spacy_disco.errors import TreebankError
from spacy_disco.treebanks import resolve_traces, write_treebank

TREE = "(ROOT (S (NP (PRP 0=It)) (VP (VBZ 1=rains))))"
TRACES = (
    "(ROOT (SBARQ (WHNP-1 (WP Who)) (SQ (NP-SBJ=2-3 (-NONE- *T*-1)) "
    "(VP (VBD left) (PP-LOC-CLR=2 (-LRB- -LRB-))))))\n"
)


def written(folder, trees, format):
    write_treebank(trees, folder / "out", format)
    return (folder / "out").read_text("utf-8")


@pytest.mark.parametrize(
    "content",
    [
        "( (S (NP (PRP It)) (VP (VBZ rains))) )",
        "((S(NP(PRP It))(VP(VBZ rains))))",
        "(TOP (S (NP-SBJ (PRP It)) (VP (VBZ rains))))",
        "(S (NP (PRP It)) (VP (VBZ rains)))",
        "*x* Copyright (C) *x*\n\n( (S\n    (NP (PRP It) )\n\t(VP (VBZ\n rains) )))",
        "(\n(S\n(NP (PRP It))\n(VP (VBZ rains))\n)\n)",
        "(VROOT (S (VP (VBZ 1=rains)) (NP (PRP 0=It))))\ta (short comment",
        "(top (S (NP (PRP 0)) (VP (VBZ 1))))\tIt rains",
    ],
)
def test_layouts(tmp_path, content):
    assert read_strings(tmp_path, f"{content}\n{content}") == [TREE, TREE]


def test_an_added_root_is_not_written(tmp_path):
    content = "(NP-bar_2 (X 0=a))\n(X 0=a)\n(ROOT (X 0=a))\n"
    trees = read(tmp_path, content)
    assert str(trees[0]) == "(ROOT (NP-bar_2 (X 0=a)))"
    assert [tree.root_added for tree in trees] == [True, True, False]
    assert written(tmp_path, trees, "discbracket") == content


def test_the_spellings_of_other_tools(tmp_path):
    [tree] = read(tmp_path, "(S ($[ 0=#LRB#) (-LRB- 1=-LRB-) (X 2=3=x))")
    assert (tree.tags, tree.words) == (["$(", "-LRB-", "X"], ["(", "-LRB-", "3=x"])
    [tree] = read(
        tmp_path, "(S (-LRB- -LCB-) (X a-LRB-s-RRB-) (X 3=x) (X 1\u00a0m\u2009s) (X #RRB#))"
    )
    assert tree.words == ["{", "a(s)", "3=x", "1\u00a0m\u2009s", ")"]


def test_function_tags_and_traces_are_kept(tmp_path):
    [tree] = read(tmp_path, TRACES)
    functions = {node.label: node.function for node in tree.phrases() if node.function}
    assert functions == {"WHNP": "1", "NP": "SBJ=2-3", "PP": "LOC-CLR=2"}
    assert written(tmp_path, [tree], "bracket") == TRACES


def test_removing_traces(tmp_path):
    assert written(
        tmp_path, [resolve_traces(t, ()) for t in read(tmp_path, TRACES)], "bracket"
    ) == ("(ROOT (SBARQ (WHNP (WP Who)) (SQ (VP (VBD left) (PP-LOC-CLR (-LRB- -LRB-))))))\n")
    assert resolve_traces(*read(tmp_path, "(S (-NONE- *))")).words == ["*"]


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ("(S (X 0=a) (X 1=b)", "line 2: the tree that starts here lacks a closing bracket"),
        ("(S (X 0=a))\n  (X 0=b))", "line 3: a stray closing bracket"),
        ("(S (X 0=a) (X 0=b))", "line 2: two words are at position 0"),
        ("(S (X 1=a) (X 2=b))", "line 2: position 2 in a tree of 2 words"),
        ("(S (X 0=a) (X b))", "line 2: expected position=word, found 'b'"),
        ("(S (X 0=a) b)", "line 2: expected .tag word., found 'b'"),
        ("(S (X 0=a) (NP))", r"line 2: the bracket \(NP\) is empty"),
        ("(S ((X 0=a)))", "line 2: a bracket inside the tree has no label"),
        ("(())", "line 2: the tree has no words, as when a parser has failed"),
    ],
)
def test_a_fault_is_located_and_can_be_skipped(tmp_path, bad, message):
    content = f"{TREE}\n{bad}\n{TREE}\n"
    with pytest.raises(TreebankError, match=f"sample, {message}"):
        read(tmp_path, content)
    faults = []
    assert read_strings(tmp_path, content, on_invalid=faults.append) == [TREE, TREE]
    assert len(faults) == 1
