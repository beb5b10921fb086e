"""German dependencies follow the conventions of TIGER's dependency version."""

import pytest
from hypothesis import given
from strategies import trees

from spacy_disco.treebanks import read_treebank
from spacy_disco.treebanks.formats import READERS
from spacy_disco.treebanks.formats.building import Text
from spacy_disco.treebanks.schemes.arcs import conventional_dependencies
from spacy_disco.treebanks.schemes.heads import mark_heads, with_heads
from spacy_disco.treebanks.schemes.labels import NEGRA
from spacy_disco.trees.dependencies import dependencies

GOVERNORS = {
    "(PP (ADV-MO 0=nur) (APPR-AC 1=in) (ART-NK 2=der) (NN-NK 3=Stadt) (NE-AG 4=Ottos))": "11313",
    "(PP (ART-NK 0=dem) (NN-NK 1=Plan) (APPO-AC 2=zufolge))": "122",
    "(PP (APPR-AC 0=von) (NN-NK 1=Anfang) (APZR-AC 2=an))": "000",
    "(PP (APPR-AC 0=für) (CARD-NK 1=zwei) (NN-NK 2=Tage))": "020",
    "(PP (APPR-AC 0=mit) (NN-NK 1=Frau) (PN-NK (NE-PNC 2=Eva) (NE-PNC 3=Lind)))": "0031",
    "(PN (NE-PNC 0=Hans) (NE-PNC 1=Otto) (NE-PNC 2=Meier))": "222",
    "(NP (NM-NK (CARD-NMC 0=drei) (NN-NMC 1=Millionen)) (NN-NK 2=Euro))": "111",
    "(CNP (NN-CJ 0=Brot) (NN-CJ 1=Wein) (KON-CD 2=und) (NN-CJ 3=Salz))": "0012",
    "(CNP (KON-CD 0=weder) (NN-CJ 1=Brot) (KON-CD 2=noch) (NN-CJ 3=Salz))": "1112",
}


@pytest.mark.parametrize("brackets", GOVERNORS)
def test_governors(brackets):
    [tree] = READERS["discbracket-functions"](Text("sample", [brackets + "\n"]))
    arcs = conventional_dependencies(with_heads(tree))
    assert "".join(str(arc.head) for arc in arcs) == GOVERNORS[brackets]


@pytest.mark.parametrize("lang", ["en", "nl"])
def test_other_schemes_keep_theirs(lang):
    for tree in mark_heads(read_treebank(f"starter:{lang}")):
        assert conventional_dependencies(tree) == dependencies(tree)


@given(trees(max_words=10, functions=(None, "AC", "NK", "CJ", "CD", "PNC", "MNR")))
def test_any_functions_give_a_tree(tree):
    arcs = conventional_dependencies(NEGRA.learn_heads([]).mark(tree))
    assert [arc.dependent for arc in arcs] == list(range(len(tree)))
    reached = set(range(len(tree)))
    for _ in arcs:
        reached = {arcs[word].head for word in reached}
    assert [arcs[word].label for word in reached] == ["ROOT"]
