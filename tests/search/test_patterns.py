"""Patterns against their definitions, tried node by node, and against NLTK's tgrep."""

import pickle
from functools import cache
from itertools import groupby

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from nltk import ParentedTree, tgrep
from strategies import trees

from spacy_disco import Node, Tree, to_nltk
from spacy_disco.errors import PatternError
from spacy_disco.search import Pattern
from spacy_disco.search.syntax import RELATIONS as ALL_RELATIONS
from spacy_disco.treebanks import read_treebank
from spacy_disco.trees.notation import to_discbracket

RELATIONS = [sign for sign in ALL_RELATIONS if sign not in ("$+", "$-", "$++", "$--")]
compiled, compiled_by_nltk = cache(Pattern), cache(tgrep.tgrep_compile)


@cache
def words(node):
    return sorted(below.index for below in node.walk() if below.is_leaf)


def gaps(tree, node):
    inside = [index in words(node) for index, word in enumerate(tree.words) if word != ","]
    return max(sum(is_inside for is_inside, _ in groupby(inside)) - 1, 0)


def holds(sign, a, b, tree):
    if sign in CONVERSES:
        return holds(CONVERSES[sign], b, a, tree)
    if sign.startswith("$"):
        are_sisters = a is not b and any({a, b} <= set(n.children) for n in tree.root.walk())
        return are_sisters and (sign == "$" or holds(sign[1:], a, b, tree))
    between = set(range(words(a)[0], words(a)[-1])) - set(words(a))
    return {
        "<": b in a.children,
        "<<": b is not a and b in a.walk(),
        "<<,": b is not a and b in a.walk() and words(a)[0] in words(b),
        "<<-": b is not a and b in a.walk() and words(a)[-1] in words(b),
        "<<#": any(c.is_head and (c is b or holds("<<#", c, b, tree)) for c in a.children),
        "<,": b in a.children and words(a)[0] in words(b),
        "<-": b in a.children and all(words(c)[0] <= words(b)[0] for c in a.children),
        "<:": b in a.children and len(a.children) == 1,
        "<#": b in a.children and b.is_head,
        ".": words(a)[-1] + 1 == words(b)[0],
        "..": all(i < j for i in words(a) for j in words(b)),
        "==": a is b,
        "^<": set(words(b)) <= between,
    }[sign]


CONVERSES = {sign.replace("<", ">"): sign for sign in RELATIONS if "<" in sign}
CONVERSES |= {",": ".", ",,": ".."}
NODES = {
    "*": lambda tree, n: True,
    "NP": lambda tree, n: n.label == "NP",
    "S|n": lambda tree, n: n.label in ("S", "n"),
    "!VP|v": lambda tree, n: n.label not in ("VP", "v"),
    "/^.p/i": lambda tree, n: n.label in ("NP", "VP"),
    "[function=x]": lambda tree, n: n.function == "x",
    '[word=a|","]': lambda tree, n: n.is_leaf and tree.words[n.index] != "b",
    "*[function!=x, length<=2]": lambda tree, n: n.function != "x" and len(words(n)) <= 2,
    "[gaps>0]": lambda tree, n: gaps(tree, n) > 0,
}
TREES = trees(words=("a", "b", ","), functions=(None, "x"))


@st.composite
def patterns(draw, depth=2):
    """A pattern's text, and a function that tells whether a node fits it."""
    name = draw(st.sampled_from(list(NODES)))
    if not depth or not draw(st.integers(0, 3)):
        return name, NODES[name]
    link = st.tuples(st.sampled_from(["", "!"]), st.sampled_from(list(RELATIONS)))
    links = st.lists(st.tuples(link, patterns(depth - 1)), min_size=1, max_size=2)
    options = draw(st.lists(links, min_size=1, max_size=2))

    def is_linked(tree, a, negation, sign, fits):
        found = any(holds(sign, a, b, tree) and fits(tree, b) for b in tree.root.walk())
        return found != bool(negation)

    def fits(tree, a):
        return NODES[name](tree, a) and any(
            all(is_linked(tree, a, *link, other) for link, (_, other) in both) for both in options
        )

    texts = (" ".join(f"{''.join(link)} {text}" for link, (text, _) in both) for both in options)
    return f"({name} {' | '.join(texts)})", fits


def with_last_heads(tree):
    for node in tree.root.walk():
        if node.children:
            node.children[-1].is_head = True
    return tree


@given(TREES, patterns())
def test_random_patterns(tree, pattern):
    text, fits = pattern
    with_last_heads(tree)
    assert Pattern(text).find(tree) == [node for node in tree.root.walk() if fits(tree, node)]


@settings(max_examples=20)
@given(TREES)
def test_every_relation_between_every_pair(tree):
    nodes = list(with_last_heads(tree).root.walk())
    for number, node in enumerate(nodes):
        node.label = f"N{number}"
    for b in nodes:
        assert b in Pattern(f"[gaps={gaps(tree, b)}]").find(tree)
        for sign in RELATIONS:
            expected = [a for a in nodes if holds(sign, a, b, tree)]
            assert compiled(f"* {sign} {b.label}").find(tree) == expected, sign


@settings(max_examples=15)
@given(TREES)
def test_skipping_punctuation_is_like_taking_it_out(tree):
    for number, node in enumerate(tree.root.walk()):
        node.label = f"N{number}"
    bare = tree.copy()
    for node in bare.root.bottom_up():
        node.children = [c for c in node.children if c.children or is_word(tree, c)]
    kept = sorted(node.index for node in bare.root.walk() if node.is_leaf)
    for leaf in [node for node in bare.root.walk() if node.is_leaf]:
        leaf.index = kept.index(leaf.index)
    bare.words = [tree.words[index] for index in kept]
    assume(kept)
    labels = {node.label for node in bare.sort().root.walk()}
    for sign in (sign for sign in RELATIONS if "#" not in sign):
        found = pairs(compiled(f"* {sign} *=b", skip_punctuation=True), tree)
        assert {pair for pair in found if set(pair) <= labels} == pairs(
            compiled(f"* {sign} *=b"), bare
        ), sign


def is_word(tree, node):
    return node.is_leaf and tree.words[node.index] != ","


def pairs(pattern, tree):
    return {(match.node.label, match.named["b"].label) for match in pattern.matches(tree)}


@given(TREES, st.lists(st.sampled_from(RELATIONS), min_size=3, max_size=3), st.booleans())
def test_names_that_are_used_again(tree, signs, is_negated):
    first, second, third = signs
    pattern = Pattern(f"* {first} *=b {second} (*=c {'!' * is_negated}{third} =b)")
    nodes = list(with_last_heads(tree).root.walk())
    assert pattern.matches(tree) == [
        (a, {"b": b, "c": c})
        for a in nodes
        for b in nodes
        if holds(first, a, b, tree)
        for c in nodes
        if holds(second, a, c, tree) and holds(third, c, b, tree) != is_negated
    ]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@settings(max_examples=30)
@given(trees(continuous=True))
def test_without_gaps_the_relations_are_those_of_tgrep(tree):
    theirs = ParentedTree.convert(to_nltk(tree, words=True))
    for text in (f"NP|n {sign} VP|v" for sign in RELATIONS if not set(sign) & set("#^=")):
        in_tgrep = text.replace("<<-", "<<'").replace(">>-", ">>'")
        found, fits = compiled(text).find(tree), compiled_by_nltk(in_tgrep)
        pairs = zip(tree.root.walk(), theirs.subtrees(), strict=True)
        assert found == [ours for ours, their in pairs if fits(their)], text


@pytest.fixture
def tree(tmp_path):
    text = "(S (VP (NP (A 0=a) (B 1=b)) (V 4=v)) (M 2=m) (P 3=p) ($, 5=#LRB#))"
    (tmp_path / "tree").write_text(text)
    return next(read_treebank(tmp_path / "tree"))


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("* (< A | < V) !< NP", "NP"),
        ("* !(< A | < V) & < *", "ROOT S"),
        ("VP^<(M.P)", "VP"),
        ('"$," [word="("]', "$,"),
        ("[spans=2]", "VP"),
        ("[children=4]", "S"),
        ("NP[head=a] < [head=b]", "NP"),
        ("(S (VP 0= 2=) (M 1=m) (P 3=) ($, 4=))", ""),
        ("(S (M 1=m) (VP 0= 3=) (P 2=) ($, 4=#LRB#))", "S"),
        ("(VP (NP 0=) (V 2=v))", "VP"),
        ("(VP (NP 0=) (V 1=v))", ""),
        ("(VP (NP 0=) (V 2=w))", ""),
        ("(NP (A 0=) (B 2=))", ""),
        ("(NP (A 0=))", ""),
        ("(VP 0=)", ""),
    ],
)
def test_examples(tree, text, labels):
    pattern = pickle.loads(pickle.dumps(Pattern(text)))
    assert [node.label for node in pattern.find(tree)] == labels.split()


@given(trees())
def test_a_subtree_is_a_fragment_that_finds_itself(tree):
    for node in tree.root.walk():
        assert node in Pattern(to_discbracket(tree, node)).find(tree)


def test_fragments_are_found_as_often_as_the_reference_counts(shared):
    treebank = list(read_treebank(shared / "reference" / "fragments-input.discbracket"))
    lines = (shared / "reference" / "fragments-expected.tsv").read_text("utf-8").splitlines()
    for line in lines[::200]:
        fragment, count = line.split("\t")
        assert sum(map(len, map(Pattern(fragment).find, treebank))) == int(count), fragment


def test_a_tree_may_be_deeper_than_the_stack():
    top = Node("X", index=0)
    for _ in range(3000):
        top = Node("S", [top])
    assert len(Pattern("S << X").find(Tree(Node("ROOT", [top]), ["a"]))) == 3000


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "character 1: expected a label.* found the end"),
        ("NP <", "character 5: expected a label"),
        ("NP PP", "character 4: expected a relation.* found 'PP'"),
        ("S < (NP < A", "character 12: expected .* closing bracket"),
        ("NP[colour=red]", "character 4: expected one of label, function"),
        ("NP[gaps=many]", "character 9: expected a number"),
        ("NP[word>3]", "character 8: expected = or !="),
        ("/a(/", "character 4: the regular expression is malformed"),
        ("/a{99999999999}/", "character 3: .* repeats more than 100,000 times"),
        ("/((a{99}){99}){99}/", "character 15: .* repeats more than"),
        ("/a|(?R)/", "character 4: .* cannot be called"),
        ("[confidence>90]", "character 13: expected a number from 0 to 1"),
        ("S <0 NP", "character 4: children are counted from 1"),
        ("S !< NP=x", "x names a node that must not be there"),
        ("S=x < NP=x", "two nodes are named x"),
        ("S=x < (NP > =y)", "character 14: no node before this one is named y"),
        ("(" * 500 + "A" + ")" * 500, "nested more than 50 deep"),
        ("(S (A 0=a) (B 0=b))", "character 15: the position 0 is used twice"),
        ("(S (A 0=a) (B b))", "character 15: B needs either"),
        ("(S (A 0=a) (B))", "B needs either"),
        ("(S (A 0=a)", "S lacks a closing bracket"),
        ("(A 0=a) (B 1=b)", "comes after its end"),
    ],
    ids=lambda value: value[:20],
)
def test_an_error_names_its_place(text, message):
    with pytest.raises(PatternError, match=message) as caught:
        Pattern(text)
    error = caught.value
    assert str(error).endswith(f", character {error.position + 1}: {error.cause}")
