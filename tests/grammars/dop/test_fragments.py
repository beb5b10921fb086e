"""Recurring fragments against their definition, which compares all pairs of nodes."""

from itertools import groupby

import pytest
from brute_force import double_dop, freeze, recurring, relative_frequencies, sites
from grammar_samples import frozen, train, tree
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import markovizations, treebanks, trees

from spacy_disco import Node, Tree
from spacy_disco.errors import TreebankError
from spacy_disco.grammars.dop.listing import Listing
from spacy_disco.grammars.dop.recurring import MAX_HEIGHT
from spacy_disco.grammars.grammar import Grammar
from spacy_disco.grammars.settings import GrammarSettings
from spacy_disco.parsing.parser import Parser
from spacy_disco.treebanks import read_treebank


def listed(treebank, binarize=False):
    found = [(text, len(trees)) for text, trees in Listing.of([treebank], binarize).fragments]
    assert len(dict(found)) == len(found)
    assert [count for _, count in found] == sorted(dict(found).values(), reverse=True)
    return dict(found)


def written(fragment, top):
    """Renumber an occurrence as van Cranenburgh and Bod do (2013, figure 4)."""
    frontier = sites(fragment, top)
    owner = {p: p for p in top.positions} | {p: site for site in frontier for p in site.positions}
    runs = groupby(range(min(owner), max(owner) + 1), owner.get)
    number = {next(run): n for n, (_, run) in enumerate(runs)}

    def write(node):
        if node in frontier or node.word:
            word = "" if node in frontier else node.word
            parts = [f"{number[p]}={word}" for p in sorted(node.positions) if p in number]
        else:
            parts = map(write, node.children)
        return f"({node.label.name} {' '.join(parts)})"

    return write(top)


def by_definition(treebank):
    treebank = list(map(freeze, treebank))
    nodes = [node for tree in treebank for node in tree.nodes()]
    return {
        written(fragment, next(n for n in nodes if sites(fragment, n) is not None)): count
        for fragment, count in recurring(treebank).items()
    }


def test_a_discontinuous_fragment():
    treebank = [
        tree("(S (VP (n 0=Das) (v 3=lesen)) (v 1=will) (n 2=er))"),
        tree("(NP (VP (n 0=Bücher) (v 2=lesen)) (n 1=er))"),
    ]
    assert listed(treebank) == {"(VP (n 0=) (v 2=lesen))": 2, "(n 0=er)": 2}


def test_a_repetition_within_one_tree_counts_but_does_not_recur():
    twice = tree("(S (n 0=a) (n 1=a))")
    assert listed([twice]) == {}
    assert listed([twice, tree("(n 0=a)")]) == {"(n 0=a)": 3}


@settings(max_examples=100)
@given(treebanks(max_words=8))
def test_fragments_of_any_arity(treebank):
    assert listed(treebank) == by_definition(treebank)


@given(st.lists(trees(4, ["S"], ["n"], ["a", "b"]), min_size=10, max_size=20))
def test_fragments_with_many_occurrences(treebank):
    assert listed(treebank) == by_definition(treebank)


@given(treebanks(max_words=7), markovizations())
def test_the_grammar_has_those_fragments_and_all_productions(treebank, markovization):
    counts = double_dop(frozen(treebank, **markovization))
    weights = relative_frequencies(counts)
    found = train(treebank, "double-dop", **markovization).fragments
    assert len(found) == len(counts)
    assert sorted(found.count[found.count > 0]) == sorted(counts.values())
    assert sorted(found.weight[found.count > 0]) == pytest.approx(sorted(weights.values()))


def test_the_fragments_of_disco_dop(shared):
    folder = shared / "reference"
    rows = (folder / "fragments-expected.tsv").read_text("utf-8").splitlines()
    expected = {text: int(count) for text, count in (row.split("\t") for row in rows)}
    assert (len(expected), sum(expected.values())) == (4094, 28_983)
    assert listed(read_treebank(folder / "fragments-input.discbracket")) == expected


def comb(n_words):
    """A tree of one more level than it has words."""
    node = Node("S", [Node("w", index=n_words - 1)])
    for index in reversed(range(n_words - 1)):
        node = Node("S", [Node("w", index=index), node])
    return Tree(Node("ROOT", [node]), ["a"] * n_words, root_added=True)


def test_fragments_are_sought_only_up_to_a_height(caplog):
    highest = listed([comb(MAX_HEIGHT - 1)] * 2)
    assert highest[str(comb(MAX_HEIGHT - 1))[6:-1]] == 2
    assert not caplog.text
    assert listed([comb(3000)] * 2) == highest | {"(w 0=a)": 6000}
    assert "more than 200 levels: 2, of which the first is tree 1" in caplog.text


def test_a_very_wide_phrase_keeps_all_its_productions():
    wide = Tree(Node("ROOT", [Node("S", [Node("w", index=n) for n in range(3000)])]), ["a"] * 3000)
    grammar = Grammar.train([wide, wide])
    assert len(grammar.fragments) < 2 * MAX_HEIGHT
    assert [phrase.label for phrase in Parser(grammar).parse(["a"] * 9).phrases()] == ["S"]


@pytest.mark.parametrize("values", [{"h": None}, {"preset": "hybrid"}])
def test_labels_that_name_all_siblings_have_a_limit(values):
    wide = Tree(Node("ROOT", [Node("S", [Node("w", index=n) for n in range(1001)])]), ["a"] * 1001)
    with pytest.raises(TreebankError, match=r"tree 2, S has 1001 children.*limit is 1000"):
        Grammar.train([comb(2), wide], GrammarSettings(**values))


def test_a_unary_chain_has_a_limit():
    node = Node("w", index=0)
    for _ in range(5002):
        node = Node("S", [node])
    with pytest.raises(TreebankError, match="over 5000 phrases such as S"):
        Listing.of([[Tree(Node("ROOT", [node]), ["a"])]])
