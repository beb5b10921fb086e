"""The five constructions of Evang and Kallmeyer (2011, figures 4 and 5), and what goes wrong."""

import re
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from penn_samples import CONSTRUCTIONS, as_craft, penn, shape

from spacy_disco.errors import SettingsError
from spacy_disco.treebanks import read_treebank, resolve_traces
from spacy_disco.treebanks.schemes.traces import TRACE_TYPES, trace_types

_BRACKETS = {"-LRB-": "(", "-RRB-": ")"}

indexing = pytest.mark.parametrize("indexing", [str, as_craft], ids=["wsj", "craft"])


def resolved(text, reattach=TRACE_TYPES):
    dropped = Counter()
    return shape(resolve_traces(penn(text), reattach, dropped)), dropped


@indexing
@pytest.mark.parametrize("name", CONSTRUCTIONS)
def test_the_papers_constructions(name, indexing):
    kind, text, expected = CONSTRUCTIONS[name]
    tree = resolve_traces(penn(indexing(text)))
    assert shape(tree) == expected
    assert [node.trace for node in tree.phrases() if node.trace] == [kind]
    assert shape(resolve_traces(tree)) == expected


@pytest.mark.parametrize("name", CONSTRUCTIONS)
def test_each_type_can_be_switched_off(name):
    kind, text, expected = CONSTRUCTIONS[name]
    own = kind.removesuffix("-PRN")
    assert resolved(text, [own])[0] == expected
    others = resolve_traces(penn(text), set(TRACE_TYPES) - {own})
    assert shape(others) == resolved(text, ())[0] != expected
    assert not others.is_discontinuous


@indexing
def test_a_shared_phrase_on_the_left_goes_to_the_first_head(indexing):
    text = """(SBAR (WHNP-1 (WDT which)) (S (NP-SBJ (PRP we))
        (VP (VP (VBD grew) (NP (-NONE- *T*-1))) (CC and) (VP (VBD ate) (NP (-NONE- *T*-1))))))"""
    assert resolved(indexing(text)) == (
        "(SBAR (S (VP (VP (WHNP 0=which) 2=grew) 3=and (VP 4=ate)) (NP:SBJ 1=we)))",
        {("T", "shared antecedent"): 1},
    )


def test_a_chain_through_an_empty_antecedent_is_followed_to_its_end():
    text = """(S (NP-SBJ (NP (NNS Reports)) (PP (-NONE- *ICH*-2)))
        (VP (VP (VBD came) (PP-2 (-NONE- *RNR*-1))) (PP-1 (IN on) (NP (NNS floods)))))"""
    assert (
        resolved(text)[0] == "(S (NP:SBJ (NP 0=Reports) (PP 2=on (NP 3=floods))) (VP (VP 1=came)))"
    )


def test_one_index_on_a_whole_chain():
    text = """(SBAR (WHNP-1 (WDT that)) (S (NP-SBJ-1 (-NONE- *T*)) (VP (VBD were) (VP (VBN bred)
        (NP-1 (-NONE- *)) (S-PRP (NP-SBJ-1 (-NONE- *PRO*)) (VP (TO to) (VP (VB run))))))))"""
    assert resolved(text) == (
        "(SBAR (S (WHNP:SBJ 0=that) (VP 1=were (VP 2=bred (S:PRP (VP 3=to (VP 4=run)))))))",
        {},
    )


def test_one_index_on_two_chains():
    clause = "(SBAR (WHNP-1 (WP {})) (S (NP-SBJ-1 (-NONE- *T*)) (VP (VBD {}))))"
    text = f"(NP {clause.format('who', 'came')} (CC and) {clause.format('what', 'fell')})"
    assert resolved(text)[0] == (
        "(NP (SBAR (S (WHNP:SBJ 0=who) (VP 1=came))) 2=and "
        "(SBAR (S (WHNP:SBJ 3=what) (VP 4=fell))))"
    )


@pytest.mark.parametrize(
    ("antecedent", "index", "reason"),
    [
        ("(WHNP-1 (-NONE- *0*))", "-1", "empty antecedent"),
        ("(WHNP-1 (-NONE- *0*))", "-7", "no antecedent"),
        ("(WHNP-1 (-NONE- *0*))", "", "no antecedent"),
        ("(WHNP-1 (-NONE- *0*))", "-2", "no antecedent"),  # 2 marks gapping
        ("(WHNP-1 (-NONE- *0*))", "-3", "inside its antecedent"),
        ("(WHNP-1 (-NONE- *ICH*-4)) (X-4 (-NONE- *ICH*-1))", "-1", "empty antecedent"),
    ],
)
def test_a_trace_without_a_usable_antecedent_is_dropped(antecedent, index, reason):
    text = f"""(SBAR-3 {antecedent}
        (S (NP-SBJ-1=2 (PRP we)) (VP (VBD fed) (NP (-NONE- *T*{index})))))"""
    found, dropped = resolved(text)
    assert found == "(SBAR (S (NP:SBJ 0=we) (VP 1=fed)))"
    assert dropped["T", reason] == 1


def test_two_phrases_that_claim_each_other_make_no_cycle():
    text = "(S (NP-1 (NN a) (PP (-NONE- *ICH*-2))) (PP-2 (IN b) (NP (-NONE- *ICH*-1))))"
    assert resolved(text) == ("(S (NP 0=a (PP 1=b)))", {("ICH", "inside its antecedent"): 1})


def _phrases(children):
    label = st.sampled_from(["S", "S-1", "S-2", "PRN", "PRN-1", "WHNP-1", "NP-2", "NP-3=1"])
    return st.builds(
        "({} {})".format, label, st.lists(children, min_size=1, max_size=3).map("".join)
    )


_EMPTY = [f"(-NONE- *{kind}*{index})" for kind in ("T", "RNR") for index in ("", "-1", "-2", "-3")]
_LEAVES = st.sampled_from(["(NN a)"] * 3 + ["(NN b)"] * 3 + _EMPTY)


@settings(max_examples=300)
@given(_phrases(st.recursive(_LEAVES, _phrases, max_leaves=8)))
def test_any_tangle_of_indices_leaves_a_tree_with_all_its_words(text):
    tree = resolve_traces(penn(f"(S {text} (. .))"))
    assert tree.words == [*re.findall(r"NN (\w)", text), "."]
    assert sorted(n.index for n in tree.root.walk() if not n.children) == list(range(len(tree)))


def test_odd_spaces_stay_inside_words():
    text = "( (NP (CD 5\u00a0000) (NN m\u2009s) (-NONE- *U*)) )"
    assert resolve_traces(penn(text)).words == ["5\u00a0000", "m\u2009s"]


@pytest.mark.parametrize(
    ("choice", "types"),
    [("all", TRACE_TYPES), ("none", ()), (False, ()), ("rnr, *T*", ("T", "RNR")), ([], ())],
)
def test_choosing_types(choice, types):
    assert trace_types(choice) == types


def test_an_unknown_type():
    with pytest.raises(SettingsError, match=r"'PRO'.*T,ICH,EXP,RNR"):
        trace_types("T,PRO")


def test_all_of_craft_keeps_its_words(unpacked):
    trees = words = 0
    for path in (unpacked("craft") / "penn").iterdir():
        leaves = re.findall(r"\(([^ ()]+) ([^ ()]+)\)", path.read_text("utf-8"))
        expected = [_BRACKETS.get(word, word) for tag, word in leaves if tag != "-NONE-"]
        found = []
        for tree in map(resolve_traces, read_treebank(path)):
            nodes = tree.root.bottom_up()
            assert sorted(n.index for n in nodes if not n.children) == list(range(len(tree)))
            assert not any(re.search("[0-9=]", node.function or "") for node in nodes)
            found += tree.words
            trees += 1
        assert found == expected
        words += len(found)
    assert (trees, words) == (30_830, 793_651)
