"""Each transform on an example, and all of them there and back."""

from itertools import islice

import pytest
from grammar_samples import tree
from hypothesis import given
from hypothesis import strategies as st
from strategies import markovizations, treebanks, trees

from spacy_disco._util.memory import paused_collector
from spacy_disco.treebanks import standard_split
from spacy_disco.treebanks.schemes.labels import SCHEMES
from spacy_disco.treebanks.schemes.punctuation import is_punctuation
from spacy_disco.trees import ROOT, Node, Tree
from spacy_disco.trees.binarization import (
    binarize,
    forget_rare_contexts,
    mark_fan_out,
    unbinarize,
)
from spacy_disco.trees.chains import descendants, mark_unary_cycles
from spacy_disco.trees.dependencies import head_words
from spacy_disco.trees.heads import HeadRules
from spacy_disco.trees.marks import NO_MARKS
from spacy_disco.trees.punctuation import lower_punctuation, raise_punctuation
from spacy_disco.trees.splitting import (
    merge_components,
    raise_discontinuities,
    split_discontinuities,
)
from spacy_disco.trees.tree import components, fan_out, positions

HEADS = HeadRules(["hd"])
FLAT = "(S (a 0=a) (b 1=b) (c:hd 2=c) (d 3=d) (e 4=e))"
FRONTED = "(S (VP (n 0=Das) (v:hd 3=lesen)) (v:hd 1=will) (n 2=er))"

headed_trees = trees(max_words=10, functions=(None, "hd")).map(HEADS.mark)


def remove_marks(tree):
    for node in tree.root.bottom_up():
        node.marks = NO_MARKS
    return tree


def content(tree):
    return str(tree), [(node.function, node.is_head) for node in tree.root.walk()]


@given(st.sets(st.integers(0, 12) | st.integers(60, 68), min_size=1))
def test_bit_sets(members):
    span = sum(1 << member for member in members)
    starts = sorted(member for member in members if member - 1 not in members)
    ends = sorted(member + 1 for member in members if member + 1 not in members)
    assert positions(span) == sorted(members)
    assert components(span) == list(zip(starts, ends, strict=True))
    assert fan_out(span) == len(starts)


@pytest.mark.parametrize(
    ("direction", "h", "expected"),
    [
        ("left", 1, "(S (S|<d> (S|<c> (S|<b> A B) C) D) E)"),
        ("right", 1, "(S A (S|<b> B (S|<c> C (S|<d> D E))))"),
        ("right", 0, "(S A (S|<> B (S|<> C (S|<> D E))))"),
        ("head-outward", 1, "(S A (S|<b> B (S|<e> (S|<d> C D) E)))"),
        ("head-outward", 2, "(S A (S|<b,e> B (S|<d,e> (S|<c,d> C D) E)))"),
        ("head-outward", None, "(S A (S|<b,c,d,e> B (S|<c,d,e> (S|<c,d> C D) E)))"),
    ],
)
def test_binarization(direction, h, expected):
    leaves = {ord(word.upper()): f"({word} {n}={word})" for n, word in enumerate("abcde")}
    found = binarize(HEADS.mark(tree(FLAT)), direction, h)
    assert str(found) == f"(ROOT {expected.translate(leaves)})"


def test_ancestors_and_fan_outs():
    found = mark_fan_out(binarize(tree(FRONTED), "left", h=1, v=3))
    assert str(found) == (
        "(ROOT (S^ROOT (S^ROOT|<v>_2 (VP^S^ROOT_2 (n 0=Das) (v 3=lesen)) (v 1=will)) (n 2=er)))"
    )


@given(headed_trees, markovizations(v=(1, 2, 3)))
def test_binarization_round_trip(original, settings):
    copy = binarize(original.copy(), settings["binarization"], settings["h"], settings["v"])
    assert max(len(node.children) for node in copy.root.walk()) <= 2
    assert str(copy) == str(copy.copy().sort())
    assert content(remove_marks(unbinarize(mark_fan_out(copy)))) == content(original)


def test_splitting():
    assert str(split_discontinuities(tree(FRONTED))) == (
        "(ROOT (S (VP_2*0 (n 0=Das)) (v 1=will) (n 2=er) (VP_2*1 (v 3=lesen))))"
    )


@pytest.mark.parametrize(
    "text",
    [
        "(S (NP (n 0=a) (n 2=c)) (NP (n 1=b) (n 3=d)))",
        "(S (NP (n 0=a) (n 3=d)) (NP (n 1=b) (n 4=e)) (NP (n 2=c) (n 5=f)))",
        "(S (VP (NP (n 0=a) (n 3=d)) (NP (n 1=b) (n 4=e))) (v 2=c))",
    ],
)
def test_crossing_siblings_with_one_label_find_their_own_parts(text):
    assert str(merge_components(split_discontinuities(tree(text)))) == str(tree(text))


def test_a_part_without_a_partner_becomes_a_phrase():
    split = split_discontinuities(tree(FRONTED))
    first = split.phrases()[1]
    first.marks = first.marks._replace(component=1)
    assert str(merge_components(split)) == (
        "(ROOT (S (VP (n 0=Das)) (v 1=will) (n 2=er) (VP (v 3=lesen))))"
    )


@given(headed_trees)
def test_splitting_round_trip(original):
    split = split_discontinuities(original.copy())
    parts = [(n.label, part) for n, span in original.spans().items() for part in components(span)]
    assert sorted((n.label, *components(s)) for n, s in split.spans().items()) == sorted(parts)
    assert content(merge_components(split)) == content(original)


def test_raising():
    assert str(raise_discontinuities(HEADS.mark(tree(FRONTED)))) == (
        "(ROOT (S (n 0=Das) (v 1=will) (n 2=er) (VP (v 3=lesen))))"
    )


@given(headed_trees)
def test_raising_keeps_the_part_of_each_phrase_with_its_head_word(tree):
    heads = head_words(tree)
    expected = {
        node: [(start, end) for start, end in components(span) if start <= heads[node] < end]
        for node, span in tree.spans().items()
    }
    spans = raise_discontinuities(tree).spans()
    assert {node: components(span) for node, span in spans.items()} == expected


@given(headed_trees)
def test_raising_leaves_one_head_in_each_phrase(tree):
    heads = head_words(tree)
    raise_discontinuities(tree)
    assert head_words(tree) == heads
    assert {sum(c.is_head for c in node.children) for node in heads if node.children} == {1}


def test_punctuation_goes_to_the_smallest_phrase_around_it():
    text = '(p 0=") (S (NP (n 1=a) (n 4=b)) (v 6=c)) (p 2=,) (p 3=-) (p 5=,) (p 7=;) (n 8=d)'
    lowered = tree(text)
    moved = lower_punctuation(lowered, is_punctuation)
    assert [leaf.index for leaf in moved] == [2, 3, 5]
    assert str(lowered) == (
        '(ROOT (p 0=") (S (NP (n 1=a) (p 2=,) (p 3=-) (n 4=b)) (p 5=,) (v 6=c)) (p 7=;) (n 8=d))'
    )


def test_punctuation_that_is_a_whole_phrase_is_not_raised():
    raised = tree("(S (NP (p 0=?)) (p 1=,) (v 2=a))")
    raise_punctuation(raised, raised.leaves[:2])
    assert str(raised) == "(ROOT (S (NP (p 0=?)) (v 2=a)) (p 1=,))"


@given(trees(max_words=10, words=("a", ",")))
def test_punctuation_round_trip(original):
    copy = original.copy()
    before = copy.spans()
    moved = lower_punctuation(copy, is_punctuation)
    assert all(fan_out(span) <= fan_out(before[node]) for node, span in copy.spans().items())
    assert str(raise_punctuation(copy, moved)) == str(original)


def test_rare_contexts_are_forgotten():
    treebank = [tree(f"(S (a 0=a) (b 1=b) ({tag} 2=c) (d 3=d))") for tag in "ccx"]
    forget_rare_contexts([binarize(each, "left") for each in treebank], 2)
    assert list(map(str, treebank[1:])) == [
        "(ROOT (S (S|<c> (S|<b> (a 0=a) (b 1=b)) (c 2=c)) (d 3=d)))",
        "(ROOT (S (S|<> (S|<b> (a 0=a) (b 1=b)) (x 2=c)) (d 3=d)))",
    ]


def test_descendants():
    arcs = ["ab", "bc", "cb", "cd"]
    assert descendants(arcs) == {"a": set("bcd"), "b": set("bcd"), "c": set("bcd")}


def test_only_unary_rules_on_a_cycle_are_marked():
    treebank = [tree("(S (VP (S (NP (n 0=a)))))"), tree("(S (VP (n 0=a)) (NP (NP (n 1=a))))")]
    mark_unary_cycles(treebank)
    assert list(map(str, treebank)) == [
        "(ROOT (S (VP' (S'' (NP (n 0=a))))))",
        "(ROOT (S (VP (n 0=a)) (NP (NP' (n 1=a)))))",
    ]


@given(treebanks(labels=("S", "NP", "VP")), st.integers(1, 3))
def test_marked_chains_never_come_back_to_a_label_and_its_marks(treebank, v):
    marked = [mark_fan_out(binarize(tree.copy(), v=v)) for tree in treebank]
    mark_unary_cycles(marked)
    arcs = {
        tuple((n.label, n.marks.fan_out, n.marks.chain) for n in (node, *node.children))
        for tree in marked
        for node in tree.root.walk()
        if len(node.children) == 1
    }
    assert not any(start in reached for start, reached in descendants(arcs).items())
    assert [str(remove_marks(unbinarize(tree))) for tree in marked] == list(map(str, treebank))


def there_and_back(tree, scheme):
    moved = lower_punctuation(tree, is_punctuation)
    HEADS.mark(scheme.split_states(scheme.split_tags(tree)))
    split_discontinuities(mark_fan_out(binarize(tree, v=2)))
    return raise_punctuation(remove_marks(unbinarize(merge_components(tree))), moved)


@given(trees(max_words=10, words=("a", ",", "."), functions=(None, "hd", "RC")))
def test_all_transforms_together(original):
    assert str(there_and_back(original.copy(), SCHEMES["negra"])) == str(original)


def test_a_tree_deeper_than_the_stack():
    node = Node("NP", [Node("n", index=0), Node("n", index=2)])
    for _ in range(2000):
        node = Node("S", [node])
    deep = Tree(Node(ROOT, [node, Node("v", index=1)]), ["a", "b", "c"])
    assert str(there_and_back(deep.copy(), SCHEMES["generic"])) == str(deep)


@pytest.mark.parametrize(("name", "scheme"), [("alpino", "alpino"), ("pcc", "negra")])
def test_all_transforms_on_real_treebanks(unpacked, name, scheme):
    for part in ("train", "dev", "test"):
        treebank = standard_split(name, unpacked(name), part)
        with paused_collector():
            while batch := list(islice(treebank, 200)):
                expected = list(map(str, batch))
                assert [str(there_and_back(tree, SCHEMES[scheme])) for tree in batch] == expected
