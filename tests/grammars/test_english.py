"""The scheme `penn`: heads, splits, binarization and defaults (Evang and Kallmeyer 2011)."""

import math
from collections import Counter

import pytest
from penn_samples import CONSTRUCTIONS, penn, shape
from starter_samples import TREEBANKS

from spacy_disco.errors import ModelError, SettingsError
from spacy_disco.grammars.grammar import Grammar, prepare
from spacy_disco.grammars.productions import Corpus
from spacy_disco.grammars.settings import GrammarSettings
from spacy_disco.grammars.storage.storage import grammar_from_dict, grammar_to_dict
from spacy_disco.parsing.parser import Parser
from spacy_disco.treebanks import read_treebank, resolve_traces
from spacy_disco.treebanks.schemes.labels import PENN
from spacy_disco.trees.binarization import binarize, mark_fan_out

FIGURE_6 = """(SBARQ (WHNP-1 (WP What))
    (SQ (MD should) (NP (PRP I)) (VP (VB do) (NP (-NONE- *T*-1)))) (. ?))"""
UNCHANGED_RULES = {
    "ROOT -> SBARQ: A",
    "SBARQ -> SQ .: AB",
    "VP_2 -> WHNP VB: A,B",
    "WHNP -> WP: A",
    "NP -> PRP: A",
}


@pytest.fixture(scope="module")
def starter():
    return list(read_treebank(TREEBANKS["en"]))


def rules(tree):
    corpus = Corpus.read_off([mark_fan_out(tree)])
    return {
        f"{corpus.symbols[parent]} -> {' '.join(str(corpus.symbols[c]) for c in children)}: "
        + ",".join("".join("ABC"[child] for child in part) for part in yields)
        for parent, children, yields, word in corpus.productions
        if word is None
    }


def with_splits(tree):
    return PENN.split_states(PENN.learn_heads([]).mark(tree))


def test_the_rules_of_figure_6():
    assert rules(resolve_traces(penn(FIGURE_6))) == UNCHANGED_RULES | {"SQ -> VP_2 MD NP: ABCA"}


def test_the_rules_of_figure_7():
    assert rules(binarize(resolve_traces(penn(FIGURE_6)), "right", h=None)) == UNCHANGED_RULES | {
        "SQ -> VP_2 SQ|<MD,NP>: ABA",
        "SQ|<MD,NP> -> MD NP: AB",
    }


@pytest.mark.parametrize("direction", ["head-outward", "left", "right"])
def test_deterministic_binarization_keeps_the_probabilities(starter, direction):
    def log_likelihood(trees):
        corpus = Corpus.read_off(mark_fan_out(tree) for tree in trees)
        counted = list(zip(corpus.productions, corpus.counts, strict=True))
        totals = Counter()
        for rule, count in counted:
            totals[rule.parent] += count
        return sum(count * math.log(count / totals[rule.parent]) for rule, count in counted)

    trees = [with_splits(resolve_traces(tree.copy())) for tree in starter]
    binarized = [binarize(tree.copy(), direction, h=None) for tree in trees]
    assert log_likelihood(binarized) == pytest.approx(log_likelihood(trees))


@pytest.mark.parametrize(
    ("text", "head"),
    [
        ("(S (NP (PRP we)) (VP (VBD left)) (. .))", 1),
        ("(VP (MD can) (RB not) (VP (VB go)))", 0),
        ("(VP (VBZ is) (VBN gone))", 1),  # by priority, not by place
        ("(PP (IN out) (IN of) (NP (NN town)))", 1),
        ("(NP (NNP Oslo) (NN bus) (NNS stops) (RB here))", 2),  # by place, not by priority
        ("(NP (NNP Ann) (POS 's))", 1),
        ("(NP (NP (NN tea)) (, ,) (NP (NN milk)))", 0),
        ("(NP (DT the) (JJ rich))", 1),
        ("(NP (NN tea) (, ,) (CC and) (NN milk))", 0),
        ("(SBAR (WHNP (WP who)) (S (VP (VBD left))))", 0),
        ("(PRN (, ,) (ADVP (RB sadly)) (, ,))", 1),
        ("(FRAG (NP (NN tea)) (ADVP (RB too)) (. .))", 1),
    ],
)
def test_collins_heads(text, head):
    tree = penn(text)
    assert PENN.learn_heads([]).guess(tree.phrases()[0], tree) == head


RELATIVE = """(SBAR (WHNP-1 (WP what)) (S (NP (PRP he)) (VP (VBD said) (SBAR (-NONE- 0)
    (S (NP (PRP we)) (VP (VBD won) (NP (-NONE- *T*-1))))))))"""


@pytest.mark.parametrize(
    ("text", "reattach", "expected"),
    [
        (
            "(S (VP (TO to) (VP (VB be) (VP (VBN seen)))))",
            [],
            "(S/INF (VP/HTO 0=to (VP/HINF 1=be (VP/HPART 2=seen))))",
        ),
        (
            RELATIVE,
            ["T"],
            "(SBAR/SWH (S/WH (VP (SBAR/SWH (S/WH (VP (WHNP 0=what) 4=won) (NP 3=we))) 2=said) "
            "(NP 1=he)))",
        ),
        (
            RELATIVE,
            [],
            "(SBAR (WHNP 0=what) (S/WH (NP 1=he) (VP 2=said (SBAR/S (S (NP 3=we) (VP 4=won))))))",
        ),
        (
            "(S (SBAR (WHNP-1 (WP Who)) (S (NP (-NONE- *T*-1)) (VP (VBD won)))) (VP (VBZ pays)))",
            ["T"],
            "(S (SBAR/SWH (S/WH (WHNP 0=Who) (VP 1=won))) (VP 2=pays))",
        ),
    ],
)
def test_category_splits(text, reattach, expected):
    assert shape(with_splits(resolve_traces(penn(text), reattach))) == expected


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"preset": "plcfrs"}, (2, None, 0)),
        ({"preset": "plcfrs", "v": 1, "h": 1}, (1, 1, 0)),
        ({"preset": "plcfrs", "scheme": "generic"}, (1, 1, 300)),
        ({"preset": "double-dop"}, (1, 1, 300)),
        ({"preset": "double-dop", "v": 3, "h": "inf", "min_context": 5}, (3, None, 5)),
    ],
)
def test_the_schemes_defaults_yield_to_the_user(starter, given, expected):
    settings = Grammar.train(starter[:5], GrammarSettings.of(given)).settings
    assert (settings.v, settings.h, settings.min_context) == expected


@pytest.mark.parametrize("preset", ["plcfrs", "double-dop"])
@pytest.mark.parametrize("reattach", ["all", "none"])
def test_a_parse_shows_no_splits(preset, reattach):
    texts = [RELATIVE, CONSTRUCTIONS["fronting"][1], "(S (VP (TO to) (VP (VB be))))"]
    trees = list(map(penn, texts))
    settings = GrammarSettings.of({"preset": preset, "reattach": reattach, "rare_threshold": 0})
    parser = Parser(Grammar.train(trees * 2, settings))
    for gold in (resolve_traces(tree, settings.reattach) for tree in trees):
        assert str(parser.parse(gold.words, gold.tags)) == str(gold)


def test_trees_that_were_reattached_against_the_setting():
    with pytest.raises(SettingsError, match=r"leaves out \*T\*"):
        prepare([resolve_traces(penn(FIGURE_6))], GrammarSettings.of({"reattach": "ICH"}))


def test_the_head_table_is_stored_and_checked(starter):
    grammar = Grammar.train(starter[:5])
    assert grammar_from_dict(grammar_to_dict(grammar), "model").heads.table == PENN.head_table
    for searches in ([["up", ["NN"]]], [["left", [3]]], "left"):
        damaged = grammar_to_dict(grammar)
        damaged["heads"]["table"]["NP"] = searches
        with pytest.raises(ModelError, match="damaged"):
            grammar_from_dict(damaged, "model")
