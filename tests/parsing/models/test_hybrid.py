"""Parsing with hybrid grammars, against all derivations by brute force."""

import math
from collections import Counter, defaultdict

import pytest
from grammar_samples import OBJECTIVES, assert_well_formed, parser, plain_settings, train, tree
from hybrid_samples import derivations, frozen
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from strategies import treebanks

from spacy_disco.grammars.grammar import Grammar
from spacy_disco.grammars.hybrid.induction import induce
from spacy_disco.grammars.hybrid.learning import partitioning_of
from spacy_disco.grammars.hybrid.rules import child, strict
from spacy_disco.grammars.settings import GrammarSettings

FINITE_STATE = [{"partitioning": "left-branching"}, {"partitioning": "right-branching"}]
SHAPES = [{"fan_out": 1}, {"fan_out": 2}, {"fan_out": None}, *FINITE_STATE]
every_shape = pytest.mark.parametrize("shape", SHAPES, ids=str)
both_directions = pytest.mark.parametrize("shape", FINITE_STATE, ids=str)


def counted(treebank, options):
    """Each rule under both labellings. The oracle knows no automaton and no binarization."""
    chosen, counts = plain_settings("hybrid", **options), Counter()
    for gold in treebank:
        for rule in induce(gold, partitioning_of(gold, chosen)):
            for labelling, weight in ((strict, 1 - chosen.backoff), (child, chosen.backoff)):
                name = lambda each: each.labelled(labelling, chosen.is_finite_state)  # noqa: B023, E731
                counts[rule.renamed(name)] += weight
    return +counts


def brackets(subtree):
    """The words of a frozen tree, and its nodes. Equal ones are numbered from the bottom."""
    label, below = subtree
    if isinstance(below, int):
        return frozenset({below}), [(label, below)]
    inner = [brackets(each) for each in below]
    span = frozenset().union(*(words for words, _ in inner))
    found = [bracket for _, some in inner for bracket in some]
    return span, [*found, (label, span, sum(each[:2] == (label, span) for each in found))]


@every_shape
@settings(max_examples=60)
@given(treebanks(), st.sampled_from([0, 0.3, 1]), st.data())
def test_probabilities_and_objectives(shape, treebank, backoff, data):
    seen = st.sampled_from(sorted({word for gold in treebank for word in gold.words}))
    words = data.draw(st.just(treebank[0].words) | st.lists(seen, min_size=1, max_size=5))
    options = shape | {"backoff": backoff}
    found = derivations(counted(treebank, options), treebank, words)
    assume(len(found) < 5000)
    grammar = train(treebank, "hybrid", **options)
    parsed = parser(grammar, n_best=5000).parse(words)
    assert (parsed.status == "full") == bool(found)
    if not found:
        return

    by_tree, posterior = defaultdict(float), defaultdict(float)
    total = sum(probability for _, probability in found)
    for each, probability in found:
        by_tree[each] += probability
        for bracket in brackets(each)[1]:
            posterior[bracket] += probability / total
    assert {frozen(t.root): math.exp(t.log_prob) for t in parsed.n_best} == pytest.approx(by_tree)
    assert by_tree[frozen(parsed.root)] == pytest.approx(max(by_tree.values()))
    assert parsed.sentence_log_prob == pytest.approx(math.log(total))
    for node in list(parsed.root.walk())[1:]:
        assert node.confidence == pytest.approx(posterior[brackets(frozen(node))[1][-1]])

    def gain(each):
        return sum(1.5 * posterior[bracket] - 0.5 for bracket in brackets(each)[1])

    chosen = frozen(parser(grammar, objective="mcp", mcp_lambda=0.5).parse(words).root)
    assert gain(chosen) == pytest.approx(max(map(gain, by_tree)), abs=1e-6)
    chosen = frozen(parser(grammar, objective="mpd").parse(words).root)
    best = max(probability for each, probability in found if each == chosen)
    assert best == pytest.approx(max(probability for _, probability in found))


@pytest.mark.parametrize("shape", SHAPES[1:], ids=str)
@settings(max_examples=30)
@given(
    treebanks(max_words=7, words=("a", "b", ","), functions=(None, "hd")),
    st.lists(st.sampled_from("abc,"), min_size=1, max_size=9),
    st.sampled_from(OBJECTIVES),
    st.sampled_from(["none", "posterior", "k-best"]),
)
def test_every_sentence_gets_a_well_formed_tree(shape, treebank, words, objective, pruning):
    grammar = train(treebank, "hybrid", lower_punctuation=True, rare_threshold=2, v=2, **shape)
    search = {"objective": objective, "pruning": pruning, "derivations": 20, "n_best": 3}
    parse = parser(grammar, split_k=50, lcfrs_k=20, **search).parse
    assert_well_formed(parse(words), words, treebank)


FLAT = [
    tree("(NP (d 0=the) (a 1=old) (n 2=dog))"),
    tree("(NP (d 0=the) (a 1=old) (a 2=old) (a 3=old) (n 4=dog))"),
]


@pytest.mark.parametrize("shape", [SHAPES[0], *FINITE_STATE], ids=str)
def test_strict_labelling_backs_off_rather_than_fail(shape):
    words = ["the", *["old"] * 5, "dog"]
    assert parser(train(FLAT, "hybrid", backoff=0, **shape)).parse(words).status != "full"
    parsed = parser(train(FLAT, "hybrid", backoff=0.01, **shape)).parse(words)
    assert (parsed.status, [len(node.children) for node in parsed.phrases()]) == ("full", [7])


def test_the_derivations_of_one_tree_are_summed():
    # Three trees in seven are flat, and each has its head elsewhere, and so its own derivation.
    flat = [
        tree("(S (a:hd 0=a) (b 1=b) (c 2=c) (d 3=d))"),
        tree("(S (a 0=a) (b:hd 1=b) (c 2=c) (d 3=d))"),
        tree("(S (a 0=a) (b 1=b) (c 2=c) (d:hd 3=d))"),
    ]
    deep = tree("(S (X (a 0=a) (b 1=b) (c 2=c)) (d 3=d))")
    other = tree("(S (a 0=a) (Y (b 1=b) (c 2=c) (d 3=d)))")
    options = {"binarization": "head-outward", "backoff": 0}
    grammar = train([*flat, deep, deep, other, other], "hybrid", **options)
    assert str(parser(grammar, objective="mpd").parse("abcd")) in (str(deep), str(other))
    parsed = parser(grammar, objective="mpp").parse("abcd")
    assert (str(parsed), parsed.log_prob) == (str(flat[0]), pytest.approx(math.log(3 / 7)))


@every_shape
def test_punctuation_makes_no_gap_and_can_go_back_to_the_root(shape):
    gold = tree("(ROOT (S (VP (n 0=a) (v 4=d)) (v 1=b) (n 3=c)) (p 2=,) (p 5=.))")
    grammar = train([gold], "hybrid", lower_punctuation=True, **shape)
    assert [len(n.children) for n in parser(grammar).parse(gold.words).phrases()] == [4, 2]
    assert str(parser(grammar, raise_punctuation=True).parse(gold.words)) == str(gold)


@every_shape
def test_a_sentence_parses_alike_with_any_final_mark_or_none(shape):
    treebank = [
        tree("(ROOT (S (NP (d 0=a) (n 1=b)) (v 2=c)) ($. 3=.))"),
        tree("(ROOT (S (v 0=c) (n 1=b)) ($. 2=!))"),
        tree("(NP (d 0=a) (n 1=b))"),
        tree("(S (n 0=b) (v 1=c))"),
    ]
    grammar = Grammar.train(treebank, GrammarSettings(preset="hybrid", scheme="negra", **shape))
    for words in ("abc.", "abc!", "abc"):
        parsed = parser(grammar).parse(words, ["d", "n", "v", "$."][: len(words)])
        assert parsed.status == "full"
        assert str(parsed).startswith("(ROOT (S (NP (d 0=a) (n 1=b)) (v 2=c))")


@every_shape
@pytest.mark.parametrize(
    "text",
    [
        "(ROOT (S (ROOT (n 0=a) (n 1=b)) (v 2=c)))",
        "(ROOT (v 0=c) (ROOT (n 1=a) (n 2=b)))",
        "(ROOT (ROOT (n 0=a) (n 1=b)))",
        "(ROOT (S (S (n 0=a))))",
        "(ROOT (n 0=a))",
    ],
)
def test_odd_trees_under_the_root(shape, text):
    gold = tree(text)
    parsed = parser(train([gold], "hybrid", **shape)).parse(gold.words)
    assert (parsed.status, str(parsed)) == ("full", text)


def clauses(n):
    """So many clauses, each with a discontinuous phrase."""
    clause = "(S (VP (n {}=a) (v {}=c)) (m {}=b))"
    return tree(f"(CS {' '.join(clause.format(i, i + 2, i + 1) for i in range(0, 3 * n, 3))})")


@both_directions
@pytest.mark.parametrize("pruning", ["none", "posterior", "k-best"])
def test_an_automaton_parses_a_thousand_words_whole(shape, pruning):
    grammar = train([clauses(2), clauses(4)], "hybrid", labelling="child", **shape)
    gold = clauses(334)
    parsed = parser(grammar, pruning=pruning).parse(gold.words)
    assert (parsed.status, str(parsed)) == ("full", str(gold))
    assert -1000 < parsed.log_prob == pytest.approx(parsed.sentence_log_prob)


@both_directions
@pytest.mark.parametrize("objective", ["mcp", "mpd", "mpp"])
def test_the_sum_may_outweigh_the_best_derivation_by_more_than_a_double(shape, objective):
    tags = [f"t{number}" for number in range(10)]
    treebank = [tree(f"(S ({t} 0=a) ({t} 1=a) ({t} 2=a) ({t} 3=a))") for t in tags]
    grammar = train(treebank, "hybrid", labelling="child", **shape)
    search = {"pruning": "posterior", "objective": objective, "derivations": 5}
    parsed = parser(grammar, **search).parse(["a"] * 1000)
    assert parsed.sentence_log_prob - parsed.log_prob > 2000
    assert [leaf.confidence for leaf in parsed.leaves[2:-2]] == pytest.approx([0.1] * 996)


@both_directions
@pytest.mark.parametrize(("given", "most"), [({}, 2000), ({"max_length": 200}, 200)])
def test_an_automaton_cuts_a_sentence_later_unless_told_where(shape, given, most):
    grammar = train([clauses(2), clauses(4)], "hybrid", labelling="child", **shape)
    parse = parser(grammar, objective="mpd", **given).parse
    assert [parse("abc" * (most // 3 + extra)).status for extra in (0, 1)] == ["full", "partial"]


@both_directions
def test_an_automaton_starts_again_where_it_is_stuck(shape):
    grammar = train([clauses(2), clauses(4)], "hybrid", **shape)
    parsed = parser(grammar).parse("abcbbabc")
    assert (parsed.status, [node.label for node in parsed.root.children]) == (
        "partial",
        ["S", "m", "m", "S"],
    )
    assert parsed.is_discontinuous


@both_directions
def test_an_automaton_goes_back_for_what_its_beam_dropped(shape):
    # Only the far end of a row says that it has the rare tag.
    common = tree("(X (e 0=b) (x 1=a) (x 2=a) (e 3=b))")
    first, last = ("(e 0=b)", "(f 3=c)") if shape == FINITE_STATE[0] else ("(f 0=c)", "(e 3=b)")
    rare = tree(f"(Y {first} (y 1=a) (y 2=a) {last})")
    grammar = train([*[common] * 2000, rare], "hybrid", labelling="child", **shape)
    parsed = parser(grammar, pruning="posterior", threshold=0.9).parse(rare.words)
    assert (parsed.status, str(parsed)) == ("full", str(rare))


@both_directions
def test_an_automaton_that_is_over_its_budget_keeps_the_best_moves(shape):
    treebank = [tree(f"(S (t{n} 0=a) (t{n} 1=a) (t{n} 2=a) (t{n} 3=a))") for n in (0, 0, 1, 2, 3)]
    grammar = train(treebank, "hybrid", labelling="child", **shape)
    parsed = parser(grammar, max_edges=1000).parse(["a"] * 1000)
    assert (parsed.status, set(parsed.tags)) == ("full", {"t0"})
    assert parsed.log_prob == pytest.approx(parsed.sentence_log_prob)


def test_unfolding_over_its_budget_keeps_the_best_derivation():
    # The second phrase may start anywhere, so a prefix has a state for each word before it.
    first, second = (" ".join(f"(n {i}=a)" for i in span) for span in (range(5), range(5, 10)))
    treebank = [tree(f"(S (X {first}) (Y {second}) (n 10=a))")]
    grammar = train(treebank, "hybrid", labelling="child", partitioning="left-branching")
    whole, cut = (
        parser(grammar, objective="mpd", max_edges=budget).parse(["a"] * 60)
        for budget in (10**6, 1000)
    )
    assert cut.sentence_log_prob == pytest.approx(whole.sentence_log_prob)
    assert cut.log_prob == pytest.approx(whole.log_prob)
    confidences = [[phrase.confidence for phrase in each.phrases()] for each in (cut, whole)]
    assert confidences[0] != pytest.approx(confidences[1])
