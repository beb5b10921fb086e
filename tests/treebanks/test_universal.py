"""Phrases from Universal Dependencies, whatever the order of the words."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ud_samples import outline, projected

from spacy_disco import Tree, explain
from spacy_disco.evaluation import evaluate
from spacy_disco.treebanks import read_treebank
from spacy_disco.treebanks.schemes.arcs import conventional_dependencies
from spacy_disco.treebanks.schemes.labels import UNIVERSAL, detect_scheme
from spacy_disco.treebanks.schemes.universal.projection import project
from spacy_disco.treebanks.schemes.universal.words import RELATIONS, TAGS, Word
from spacy_disco.trees.tree import fan_out

WH = "PronType=Int"
CASES = {
    "auxiliary and copula": (
        "It/PRON/5/nsubj has/AUX/5/aux never/ADV/5/advmod been/AUX/5/cop easy/ADJ/0/root",
        "(S (NP It) (VP has (ADVP never) (VP been (ADJP easy))))",
    ),
    "question": (
        f"What/PRON/4/obj/{WH} did/AUX/4/aux you/PRON/4/nsubj buy/VERB/0/root ?/PUNCT/4/punct",
        "(SBARQ (WHNP What) (SQ did (NP you) (VP buy)) ?)",
    ),
    "relative clause": (
        "men/NOUN/0/root to/ADP/3/case whom/PRON/5/obl/PronType=Rel we/PRON/5/nsubj "
        "spoke/VERB/1/acl:relcl",
        "(NP (NP men) (SBAR (WHPP to (WHNP whom)) (S (NP we) (VP spoke))))",
    ),
    "coordination under an auxiliary": (
        "We/PRON/3/nsubj will/AUX/3/aux eat/VERB/0/root figs/NOUN/3/obj and/CCONJ/6/cc "
        "drink/VERB/3/conj tea/NOUN/6/obj",
        "(S (NP We) (VP will (VP (VP eat (NP figs)) and (VP drink (NP tea)))))",
    ),
    "coordinated clauses": (
        "I/PRON/2/nsubj sing/VERB/0/root ,/PUNCT/6/punct but/CCONJ/6/cc you/PRON/6/nsubj "
        "hum/VERB/2/conj",
        "(S (S (NP I) (VP sing)) , but (S (NP you) (VP hum)))",
    ),
    "infinitive and particle": (
        "Try/VERB/0/root to/PART/3/mark give/VERB/1/xcomp up/ADP/3/compound:prt",
        "(S (VP Try (S (VP to (VP give (PRT up))))))",
    ),
    "inner phrases": (
        "because/ADP/7/case of/ADP/1/fixed about/ADV/4/advmod ten/NUM/7/nummod "
        "ice/NOUN/6/compound cream/NOUN/7/compound vans/NOUN/0/root",
        "(PP because of (NP (QP about ten) (NML ice cream) vans))",
    ),
    "verb-final clause": (
        "weil/SCONJ/5/mark er/PRON/5/nsubj das/DET/4/det Buch/NOUN/5/obj gelesen/VERB/0/root "
        "hat/AUX/5/aux",
        "(SBAR weil (S (NP er) (VP (VP (NP das Buch) gelesen) hat)))",
    ),
    "auxiliary between the object and its verb": (
        "dat/SCONJ/5/mark hij/PRON/5/nsubj het/PRON/5/obj heeft/AUX/5/aux gelezen/VERB/0/root",
        "(SBAR dat (S (NP hij) (VP (NP het) heeft gelezen)))",
    ),
    "fronted object": (
        "Das/DET/2/det Buch/NOUN/5/obj hat/AUX/5/aux er/PRON/5/nsubj gelesen/VERB/0/root",
        "(S (VP (NP Das Buch) gelesen) hat (NP er))",
    ),
    "fronted adverb": (
        "Gestern/ADV/2/advmod las/VERB/0/root er/PRON/2/nsubj es/PRON/2/obj",
        "(S (ADVP Gestern) (VP las (NP es)) (NP er))",
    ),
    "crossing arcs": (
        "Ein/DET/2/det Mann/NOUN/3/nsubj kam/VERB/0/root der/PRON/5/nsubj/PronType=Rel "
        "sang/VERB/2/acl:relcl",
        "(S (NP (NP Ein Mann) (SBAR (NP der) (S (VP sang)))) (VP kam))",
    ),
    "Japanese postpositions": (
        "猫/NOUN/7/nsubj が/ADP/1/case 庭/NOUN/7/obl で/ADP/3/case 魚/NOUN/7/obj を/ADP/5/case "
        "食べ/VERB/0/root た/AUX/7/aux",
        "(S (PP (NP 猫) が) (VP (VP (PP (NP 庭) で) (PP (NP 魚) を) 食べ) た))",
    ),
    "Hindi postpositions": (
        "राम/PROPN/3/nmod का/ADP/1/case भाई/NOUN/6/nsubj घर/NOUN/6/obl में/ADP/4/case "
        "सोता/VERB/0/root है/AUX/6/aux",
        "(S (NP (PP (NP राम) का) (NP भाई)) (VP (VP (PP (NP घर) में) सोता) है))",
    ),
    "a final subordinator, and a wh-word in place": (
        f"彼/PRON/3/nsubj 何/PRON/3/obj/{WH} 買う/VERB/5/ccomp と/SCONJ/3/mark 言う/VERB/0/root",
        "(S (VP (SBAR (S (NP 彼) (VP (NP 何) 買う)) と) 言う))",
    ),
}


@pytest.mark.parametrize(("sentence", "expected"), CASES.values(), ids=CASES)
def test_the_rules(sentence, expected):
    tree = projected(sentence)
    assert outline(tree) == expected
    assert detect_scheme([tree]) is UNIVERSAL
    rows = [item.split("/") for item in sentence.split()]
    arcs = [(int(head), relation) for _, _, head, relation, *_ in rows]
    found = conventional_dependencies(tree)
    assert [(0, "root") if h == d else (h + 1, label) for h, d, label in found] == arcs


def test_without_universal_tags_the_relations_tell():
    tree = projected("Le/D/2/det chat/NC/3/nsubj voit/V/0/root Paul/NPP/3/obj")
    assert outline(tree) == "(S (NP Le chat) (VP voit (NP Paul)))"
    assert (tree.tags, detect_scheme([tree])) == (["D", "NC", "V", "NPP"], UNIVERSAL)


def test_heads_come_back_without_the_functions():
    tree = projected(CASES["verb-final clause"][0])
    bare = tree.copy()
    for node in bare.root.walk():
        node.function = None
    UNIVERSAL.learn_heads([]).mark(bare)
    assert [n.is_head for n in bare.root.walk()] == [n.is_head for n in tree.root.walk()]


SUBTYPES = ["acl:relcl", "compound:prt", "expl:pv", "nmod:poss", "nsubj:outer"]
COMMON = ["conj", "cc", "punct", "nsubj", "obj", "aux", "cop", "mark", "case", "fixed", "advmod"]
FUNCTIONS = st.sampled_from(COMMON) | st.sampled_from(sorted(RELATIONS - {"root"}) + SUBTYPES)
FEATURES = st.sampled_from([None, None, WH, "PronType=Rel", "VerbForm=Inf", "VerbForm=Ger"])


@st.composite
def sentences(draw):
    """Any tree: each word hangs from one that comes earlier in a shuffled order."""
    order = draw(st.permutations(range(draw(st.integers(1, 9)))))
    found = {}
    for rank, index in enumerate(order):
        head = draw(st.sampled_from(order[:rank])) if rank else -1
        text, tag = draw(st.sampled_from("ww()?")), draw(st.sampled_from(sorted(TAGS)))
        found[index] = Word(text, tag, head, draw(FUNCTIONS) if rank else "root", draw(FEATURES))
    return [found[index] for index in sorted(found)]


@settings(max_examples=150)
@given(sentences())
def test_any_tree_of_dependencies_gives_a_tree(words):
    tree = project(words)
    leaves = [node for node in tree.root.walk() if not node.children]
    assert sorted(leaf.index for leaf in leaves) == list(range(len(words)))
    assert tree.tags == [word.label for word in words]
    assert str(Tree.from_dict(tree.to_dict())) == str(tree)
    for phrase in tree.phrases():
        assert explain(phrase.label, "universal")
        assert [child.is_head for child in phrase.children].count(True) == 1
        assert all((child.function is None) == child.is_head for child in phrase.children)
    for word, (head, _, label) in zip(words, conventional_dependencies(tree), strict=True):
        if word.head >= 0 and not word.is_a("cc", "punct", "fixed"):
            assert (head, label) == (word.head, word.function)
    assert not tree.continuous().is_discontinuous
    arcs = [sorted((word.index, word.head)) for word in words]
    crosses = any(a < c < b < d for a, b in arcs for c, d in arcs)
    if not crosses and not any(word.is_a("obj", "iobj") for word in words):
        assert all(fan_out(span) == 1 for span in tree.spans().values())


def test_a_tree_may_be_deeper_than_the_stack():
    tree = project([Word("w", "NOUN", index - 1, "nmod") for index in range(1500)])
    assert len(tree.leaves) == 1500


def test_against_the_penn_style_trees_of_gum(unpacked):
    """These are among the documents on which no rule was tuned."""
    files = sorted(unpacked("gum").rglob("*.conllu"))[1::12]
    gold = [file.parents[1] / "const" / f"{file.stem}.ptb" for file in files]
    assert evaluate(read_treebank(*gold), read_treebank(*files))["f1"] > 86
