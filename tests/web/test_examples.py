import pytest
from editing_samples import tree_of
from hypothesis import given
from hypothesis import strategies as st
from strategies import trees

from spacy_disco.search import Pattern
from spacy_disco.web.examples import pattern_of

TREE = "(ROOT (S (VP (NP (N 0=Geld)) (V 3=sparen)) (V 1=kann) (NP (N 2=man)) (NP (N 4=so))))"


@pytest.mark.parametrize(
    ("chosen", "native", "tregex"),
    [
        ({}, "", ""),
        ({2: "label", 3: "label function"}, "VP[gaps>0] < NP[function=OA]", "@VP < NP-OA"),
        ({1: "label", 4: "word"}, "S << [word=Geld]", "@S << (__ < Geld)"),
        ({7: "label", 9: "label"}, "* < (NP $.. NP)", "__ < (@NP $.. @NP)"),
    ],
)
def test_the_pattern_says_what_was_clicked(chosen, native, tregex):
    tree = tree_of(TREE)
    nodes = list(tree.root.walk())
    nodes[3].function = "OA"
    parts = {nodes[number]: set(names.split()) for number, names in chosen.items()}
    assert (pattern_of(tree, parts, "native"), pattern_of(tree, parts, "tregex")) == (
        native,
        tregex,
    )


@pytest.mark.parametrize("syntax", ["native", "tregex"])
@given(
    tree=trees(
        labels=("S", "NP", "A|B", "X-1"),
        tags=("n", "$(", "-NONE-", "PRP$"),
        words=("a", "1", '"', "\\", "/", "a <b", ",", "__", "ß-x", "&", "(", "*"),
        functions=(None, "SB", "LOC-PRD", "=2"),
    ),
    data=st.data(),
)
def test_every_pattern_finds_its_example(syntax, tree, data):
    parts = st.sets(st.sampled_from(["label", "function", "word"]), min_size=1)
    nodes = st.sampled_from(list(tree.root.walk()))
    chosen = data.draw(st.dictionaries(nodes, parts, min_size=1, max_size=5))
    lowest = [node for node in tree.root.walk() if set(chosen) <= set(node.walk())][-1]
    assert lowest in Pattern(pattern_of(tree, chosen, syntax), syntax=syntax, once=True).find(tree)
