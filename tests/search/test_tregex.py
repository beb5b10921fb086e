"""What a user of Tregex expects."""

import pytest
from treebank_samples import read

from spacy_disco.search import Pattern

TREE = (
    "(S (NP-PRD-SBJ-1 (DT 0=the) (NN 1=owl)) "
    "(VP (VBD 2=gave) (NP (PRP 3=me)) (NP-OBJ (-NONE- 4=*))) (ADVP (RB 5=then)))"
)


@pytest.fixture
def tree(tmp_path):
    return read(tmp_path, TREE)[0]


@pytest.mark.parametrize(
    ("pattern", "labels"),
    [
        ("NP", "NP"),
        ("@NP", "NP-PRD-SBJ-1 NP NP-OBJ"),
        ("@ADVP|VP", "VP ADVP"),
        ("!@NP|@VP > S", "ADVP"),
        ("@NP[function=SBJ]", "NP-PRD-SBJ-1"),
        ("[function=SBJ-PRD]", "NP-PRD-SBJ-1"),
        ("[function=BJ]", ""),
        ("* <2 VP", "S"),
        ("* >3 VP", "NP-OBJ"),
        ("* >-2 VP", "NP"),
        ("* <-4 *", ""),
        ("* >>, S", "NP-PRD-SBJ-1 DT"),
        ("* <<- RB", "ROOT S ADVP"),
        ("VP <<-NONE-", "VP"),
        ("* $+ VP", "NP-PRD-SBJ-1"),
        ("* $-- VBD", "NP NP-OBJ"),
    ],
)
def test_patterns(tree, pattern, labels):
    assert [node.label for node in Pattern(pattern).find(tree)] == labels.split()


@pytest.mark.parametrize(
    ("pattern", "named"),
    [
        ("VP < @NP", [{}]),
        ("VP=all < @NP=part", [{"all": "VP", "part": "NP"}, {"all": "VP", "part": "NP-OBJ"}]),
        ("S < (VP < (@NP < PRP=x))", [{"x": "PRP"}]),
        ("S < ADVP=x | < PP=x | < VP=y", [{"x": "ADVP"}, {"y": "VP"}]),
        ("S << (* << PRP=x)", [{"x": "PRP"}]),
    ],
)
def test_named_nodes(tree, pattern, named):
    matches = Pattern(pattern).matches(tree)
    assert [{name: node.label for name, node in m.named.items()} for m in matches] == named
    assert {match.node for match in matches} == set(Pattern(pattern).find(tree))
