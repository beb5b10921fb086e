"""Heads, the dependencies that follow from them, and the schemes that name them."""

import pytest
from grammar_samples import tree
from hypothesis import given
from strategies import trees

from spacy_disco.treebanks.schemes.labels import SCHEMES, detect_scheme
from spacy_disco.trees.dependencies import dependencies, head_words
from spacy_disco.trees.heads import HeadRules
from spacy_disco.trees.tree import positions

NEGRA, ALPINO = SCHEMES["negra"], SCHEMES["alpino"]


def head_word(rules, text):
    marked = rules.mark(tree(text))
    return marked.words[head_words(marked)[marked.root]]


@pytest.mark.parametrize(
    ("scheme", "text", "expected"),
    [
        (NEGRA, "(S (PPER:SB 0=er) (VVFIN:HD 1=liest))", "liest"),
        (NEGRA, "(NP (ART:NK 0=das) (ADJA:NK 1=alte) (NN:NK 2=Haus))", "Haus"),
        (NEGRA, "(PP (APPR:AC 0=im) (NN:NK 1=Haus))", "im"),
        (NEGRA, "(CNP (NN:CJ 0=Haus) (KON:CD 1=und) (NN:CJ 2=Hof))", "Haus"),
        (NEGRA, "(NP (ART 0=das) (NN 1=Haus))", "Haus"),
        (ALPINO, "(CONJ (n:cnj 0=huis) (vg:crd 1=en) (n:cnj 2=hof))", "en"),
        (ALPINO, "(X (y 0=,) (y 1=woord))", "woord"),
        (ALPINO, "(let 0=-) (tsw 1=ja) (let 2=.)", "ja"),
        (ALPINO, "(tsw 0=ja) (NP (lid:det 1=het) (n:hd 2=huis))", "huis"),
    ],
)
def test_heads_without_training(scheme, text, expected):
    assert head_word(scheme.learn_heads([]), text) == expected


def test_learned_rules_stand_in_for_functions():
    treebank = [
        "(VP (n 0=a) (v:hd 1=b))",
        "(VP (n 0=a) (v 1=b) (v:hd 2=c))",
        "(VP (n:hd 0=a) (d 1=b))",
        "(NP (n:hd 0=a) (n 1=b))",
    ]
    rules = HeadRules.learn(map(tree, treebank), ["hd"])
    assert rules.scores == {"VP": {"v": 2 / 3, "n": 1 / 4}, "NP": {"n": 1 / 2}}
    assert head_word(rules, "(VP (v 0=first) (v 1=last) (n 2=noun))") == "last"
    assert head_word(rules, "(VP (n 0=noun) (d 1=article))") == "noun"
    assert head_word(rules, "(NP (n 0=first) (n 1=last))") == "first"
    assert head_word(rules, "(VP (n:hd 0=noun) (v 1=verb))") == "noun"


def test_dependencies_cross_where_branches_do():
    text = "(S (VP:OC (PDS:OA 0=Das) (VVINF:HD 3=lesen)) (VMFIN:HD 1=will) (PPER:SB 2=er)) ($. 4=.)"
    found = dependencies(NEGRA.learn_heads([]).mark(tree(text)))
    assert found == [(3, 0, "OA"), (1, 1, "ROOT"), (1, 2, "SB"), (1, 3, "OC"), (1, 4, "dep")]


@given(trees(max_words=10, functions=(None, "hd", "su")))
def test_a_word_governs_the_largest_phrase_that_it_heads(tree):
    found = dependencies(HeadRules(["su"]).mark(HeadRules(["hd"]).mark(tree)))
    assert [dependency.dependent for dependency in found] == list(range(len(tree)))
    governed = [set() for _ in found]
    for word in range(len(tree)):
        above = word
        for _ in found:
            governed[above].add(word)
            above = found[above].head
    largest = {}
    for node, span in tree.spans().items():
        while node.children:
            (node,) = (child for child in node.children if child.is_head)
        largest[node.index] = set(positions(span))
    assert dict(enumerate(governed)) == largest


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("(S (NP (ART 0=das) (NN 1=Haus)) (VVFIN 2=steht))", "negra"),
        ("(SMAIN (NP (lid 0=het) (n 1=huis)) (ww 2=staat))", "alpino"),
        ("(S (NP (DT 0=the) (NN 1=house)) (VP (VBZ 2=stands)))", "penn"),
        ("(SENT (NP (DET 0=la) (NC 1=maison)) (VN (V 2=tient)))", "generic"),
    ],
)
def test_schemes_are_recognized(text, name):
    assert detect_scheme([tree(text)]).name == name


def test_the_state_splits_of_the_paper():
    text = "(S:OC (S:RC (v 0=a)) (NP:RC (n 1=b)) (p 2=,)) (p 3=?)"
    german = "(ROOT (S (S/RC (v 0=a)) (NP (n 1=b)) (p 2=,)) (p/? 3=?))"
    assert str(NEGRA.split_states(tree(text))) == german
    assert str(ALPINO.split_states(tree(text))) == german.replace("/RC", "")
    assert str(SCHEMES["generic"].split_states(tree(text))) == str(tree(text))


@pytest.mark.parametrize("morph", ["WW(pv,tgw,ev)", "WW|pv|tgw|ev"])
def test_tags_are_split_by_their_telling_features(morph):
    split = tree("(ww 0=staat) (n 1=huis)")
    split.leaves[0].morph, split.leaves[1].morph = morph, "N(soort,ev)"
    assert str(ALPINO.split_tags(split)) == "(ROOT (ww/pv 0=staat) (n 1=huis))"
