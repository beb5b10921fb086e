"""The native syntax by example: labels, names, attributes, and signs of Tregex."""

import warnings

import pytest
from treebank_samples import FILES, read

from spacy_disco.errors import PatternError
from spacy_disco.search import Pattern
from spacy_disco.search.blocks import Block
from spacy_disco.search.hints import USE_TREGEX, Hints
from spacy_disco.treebanks import read_treebank

CASES = FILES.with_name("search")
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


def labels(pattern, tree, **options):
    return " ".join(node.label for node in Pattern(pattern, **options).find(tree))


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("* < @NP=a < (@NP !== =a)", "VP"),
        ("* <, *=a <- =a", "ROOT NP NP-OBJ ADVP"),
        ("*=a !< (* $. (* > =a)) < *", "ROOT NP NP-OBJ ADVP"),
        ("S (< PP=x | < ADVP) << =x", ""),
        ("@NP == [length=2]", "NP-PRD-SBJ-1"),
    ],
)
def test_a_name_stands_for_its_node_again(tree, pattern, expected):
    assert labels(pattern, tree) == expected


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("* <~ [word=Jan]", "INF"),
        ("* >~su INF", "n"),
        ("* >~obj1 *", ""),
        ("* < *=x < (* <~su =x)", "SMAIN"),
        ("INF < n", ""),
    ],
)
def test_secondary_edges(pattern, expected):
    assert labels(pattern, next(read_treebank(CASES / "secondary.export"))) == expected


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("[morph.Case=Nom]", "DT"),
        ("[morph.Case=Acc, morph.Number[psor]=/^S/]", "DT"),
        ("[morph.Number=Nom]", ""),
        ("[feature=Nom]", "DT NN"),
        ('[feature="Case=Acc"]', "DT"),
        ("[feature=verl, feature!=mv]", "VBD"),
        ("[feature=erl]", ""),
        ("[confidence>=0.9]", "VBD"),
        ("[confidence<.9]", "DT NN"),
        ("[confidence!=0.3]", "DT VBD"),
        ("[confidence=0]", "DT"),
    ],
)
def test_features_and_confidence(tree, pattern, expected):
    morphs = ["Case=Acc,Nom|Number[psor]=Sing", "Nom.Sg.Masc", "WW(pv,verl,ev)"]
    for leaf, morph, confidence in zip(tree.leaves, morphs, [0.0, 0.3, 0.9], strict=False):
        leaf.morph, leaf.confidence = morph, confidence
    assert labels(pattern, tree) == expected


@pytest.mark.parametrize("syntax", ["native", "tregex"])
def test_a_comma_is_passed_over(syntax):
    [tree] = read_treebank(CASES / "comma.export")
    assert labels("/^S/ , NN", tree, syntax=syntax) == ""
    assert labels("/^S/ , NN", tree, syntax=syntax, skip_punctuation=True) == "S"
    assert labels("/^S/ $, NN", tree, syntax=syntax, skip_punctuation=True) == "S"


@pytest.mark.parametrize(
    "text", ["VBZ < /^is$/", "VBZ !< /^is$/", "VP < (VBZ < is)", "/^NP-SBJ/", "VP !< /TMP/"]
)
def test_a_pattern_for_tregex_warns_once(text):
    pattern, trees = Pattern(text), list(read_treebank(CASES / "tregex-words.mrg"))
    with pytest.warns(UserWarning, match='syntax="tregex"') as caught:
        for tree in trees * 2:
            pattern.find(tree)
    assert [warning.filename for warning in caught] == [__file__]
    hints = Hints(pattern)
    hints.note(Block.from_trees(trees))
    assert list(hints.messages())[-1] == USE_TREGEX


@pytest.mark.parametrize("text", ["VP < PP", "S < /^T/", "[word=is]", "/S$/ < /^I/", '"."'])
def test_a_label_that_is_only_absent_does_not_warn(text):
    pattern = Pattern(text)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for tree in read_treebank(CASES / "tregex-words.mrg"):
            pattern.find(tree)
    assert not caught


@pytest.mark.parametrize("text", ["NP [< DT | < PRP]", "S <+(VP) VBZ", "S ?< NP"])
def test_an_error_says_when_the_pattern_is_for_tregex(text):
    with pytest.raises(PatternError, match='syntax="tregex"'):
        Pattern(text)
