"""One damaged tree among many costs only itself, in each dialect and layout."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from treebank_samples import read_strings

# `@` is the tree's number, and each `~` a place where a layout may break the line.
TREES = {
    "penn": "( (S ~(NP (NNS owls@)) ~(VP (VBP say) ~(S (NP (PRP we)) ~(VP (VBD won)))) ~(. .)))",
    "root": "(ROOT ~(S (NP (NNS owls@)) ~(VP (VBP hoot)) ~(. .)))",
    "no root": "(S (NP (NNS owls@)) ~(VP (VBP hoot) ~(ADVP (RB softly))) ~(. .))",
    "discbracket": "(ROOT (S (VP (A 0=a@) ~(C 2=c)) ~(B 1=b)) ~(D 3=d))",
    "historical": "( (IP-MAT (NP-SBJ *con*) ~(CODE <P_@>) ~(VBD left) ~(. .)) ~(ID A,@))",
    "icepahc": "( (IP-MAT (NP-SBJ (N-N Köttur-köttur)) ~(VBPI sefur-sofa) ~(. .-.)) ~(ID A,@))",
    "greynir": "( (META (ID a.@) (COMMENT )) ~(S0 (no Ýr (lemma ýr)) ~(so sefur (lemma sofa))))",
    "spmrl": "( (S (NN-SB##lem=Eule|case=nom## Eule@) ~(VVFIN-HD##lem=rufen## ruft)))",
    "ancora": "(S (sn (n Gatos@ gato)) ~(gv (v duermen dormir)) ~(Fp . .))",
    "floresta": "(STA+fcl (SUBJ+np (H+n Gatos@)) ~(P+v-fin dormem) ~(.))",
    "bracketed-words": "(S (NP (NN (burung hantu@))) ~(VP (VB (tidur))) ~(ADVP (RB (lagi))))",
    "untagged": "(S (NP Owls@) ~(VP hoot ~(PP at (NP night))))",
}
# What `~` becomes, and what stands before and after each tree.
LAYOUTS = {
    "lines": ("", "", "\n"),
    "indented": ("\n    ", "", "\n"),
    "paragraphs": ("\n\t", "", "\n\n"),
    "wrapped": ("\n", "", "\n"),
    "wrapped paragraphs": ("\n", "", "\n\n"),
    "headers": ("", "# text :-) @\n", "\n"),
    "comments": ("", "", "\tnumber @ (sic)\n"),
    "markup": ("\n  ", "<S ID=@>\n", "\n</S>\n"),
}
SIZE = 6


def laid_out(tree, layout, number):
    line_break, before, after = LAYOUTS[layout]
    parts = before, tree.replace("~", line_break), after
    return [part.replace("@", str(number)) for part in parts]


def damages(text):
    """The text with a bracket lost, with one doubled, and cut short."""
    for place in (found.start() for found in re.finditer("[()]", text)):
        yield text[:place] + text[place + 1 :]
        yield text[:place] + text[place] + text[place:]
        if place:
            yield text[:place].rstrip()


def check(folder, parts, victim, damaged):
    whole = read_strings(folder, "".join(map("".join, parts)))
    assert len(whole) == SIZE
    before, _, after = parts[victim]
    texts = [*parts[:victim], [before, damaged, after], *parts[victim + 1 :]]
    faults = []
    found = read_strings(folder, "".join(map("".join, texts)), on_invalid=faults.append)
    assert (found, len(faults)) == (whole[:victim] + whole[victim + 1 :], 1)


CASES = [
    (d, x) for d in TREES for x in LAYOUTS if x != "markup" or d in ("penn", "root", "no root")
]


@pytest.mark.parametrize(("dialect", "layout"), CASES)
@settings(max_examples=8)
@given(victim=st.integers(0, SIZE - 1), data=st.data())
def test_a_fault_costs_only_its_own_tree(tmp_path_factory, dialect, layout, victim, data):
    parts = [laid_out(TREES[dialect], layout, number) for number in range(SIZE)]
    damaged = data.draw(st.sampled_from(list(damages(parts[victim][1]))))
    check(tmp_path_factory.getbasetemp(), parts, victim, damaged)


def test_two_faults_do_not_cancel_out(tmp_path):
    lines = ["(S (X a))", "(S (X b)", "(FRAG (X c))", "(S (X d))", "(S (X e)))", "(NP (X f))"]
    faults = []
    trees = read_strings(tmp_path, "\n".join(lines), on_invalid=faults.append)
    assert ([tree.split("=")[1][0] for tree in trees], len(faults)) == (list("acdf"), 2)


def test_trees_that_share_a_line(tmp_path):
    faults = []
    content = "(TOP (X a)) (TOP (S (X b)) (TOP (X c))"
    trees = read_strings(tmp_path, content, on_invalid=faults.append)
    assert (trees, len(faults)) == (["(ROOT (X 0=a))", "(ROOT (X 0=c))"], 1)
