import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacy_disco.trees import ROOT, Node, Tree
from spacy_disco.trees.notation import escape, unescape


@pytest.mark.parametrize(
    ("text", "spelled"),
    [
        ("(", "#LRB#"),
        (":-)", ":-#RRB#"),
        ("Lehrer(innen)", "Lehrer#LRB#innen#RRB#"),
        ("Den Haag", "Den#x20#Haag"),
        ("#LRB#", "#x23#LRB#"),
        ("-LRB-", "-LRB-"),
        ("3=x", "3=x"),
        ("#5", "#5"),
        ("10\u00a0mm", "10\u00a0mm"),
    ],
)
def test_spelling(text, spelled):
    assert escape(text) == spelled
    assert unescape(spelled) == text


@settings(max_examples=500)
@given(st.lists(st.sampled_from([*"#() \n\u2028x", "LRB", "RRB", "x20", "xD800"])).map("".join))
def test_escapes_are_undone(text):
    assert unescape(escape(text)) == text
    assert not set(escape(text)) & set("() \n\u2028")


def test_a_tree_prints_without_functions():
    leaf = Node("$(", index=0, function="PUNC")
    assert str(Tree(Node(ROOT, [leaf]), ["("])) == "(ROOT ($#LRB# 0=#LRB#))"
