"""Partitionings and induction, on the examples of Nederhof and Vogler (2014) and at random."""

from itertools import groupby

import pytest
from grammar_samples import parser, train, tree
from hybrid_samples import grammar_of, partitionings
from hypothesis import given
from hypothesis import strategies as st
from strategies import trees

from spacy_disco.errors import SettingsError
from spacy_disco.grammars.hybrid.induction import induce
from spacy_disco.grammars.hybrid.partitionings import (
    Partitioning,
    left_branching,
    limit_fan_out,
    read_off,
    right_branching,
)
from spacy_disco.grammars.hybrid.rules import (
    Argument,
    Build,
    HybridRule,
    Nonterminal,
    child,
    strict,
)
from spacy_disco.grammars.productions import Symbol
from spacy_disco.grammars.settings import GrammarSettings
from spacy_disco.trees import ROOT
from spacy_disco.trees.tree import fan_out

FIGURE_1 = tree("(VP (V (h 0=hat) (g 2=gearbeitet)) (ADV (s 1=schnell)))")
H, S, G = (Nonterminal.of(Symbol(tag, is_tag=True)) for tag in "hsg")
START, VP, V, ADV = (Nonterminal.of(Symbol(label)) for label in (ROOT, "VP", "V", "ADV"))
# The paper's start symbol is VP. Ours is always the root.
TO_START = HybridRule(START, (VP,), ((0,),), (0, Build(1, ROOT)))
ADVERB = HybridRule(ADV, (S,), ((0,),), (0, Build(1, "ADV")))


def nested(positions):
    """A partitioning from nested tuples of positions, which count from 1 as in the paper."""
    if isinstance(positions, int):
        return Partitioning(1 << positions - 1)
    return Partitioning.join(map(nested, positions))


def labelled(rules, labelling):
    return [rule.renamed(lambda each: each.labelled(labelling)) for rule in rules]


def only_tree(grammar, words):
    [parsed] = parser(grammar, n_best=5).parse(words).n_best
    assert (parsed.status, parsed.log_prob) == ("full", pytest.approx(0))
    return str(parsed)


def test_example_3_with_fan_out_2():
    verb = V._replace(fan_out=2)
    rules = [
        TO_START,
        HybridRule(VP, (verb, ADV), ((0, 1, 0),), (0, 1, Build(2, "VP"))),
        HybridRule(verb, (H, G), ((0,), (1,)), (0, 1, Build(2, "V"))),
        ADVERB,
    ]
    assert only_tree(grammar_of(rules, [FIGURE_1]), FIGURE_1.words) == str(FIGURE_1)


def test_example_3_with_a_context_free_first_component():
    verb = Nonterminal((Argument(Symbol("VP"), (), (0,)),))
    rules = [
        TO_START,
        HybridRule(VP, (verb,), ((0,),), (0, Build(1, "VP"))),
        HybridRule(verb, (H, ADV, G), ((0, 1, 2),), (0, 2, Build(2, "V"), 1, Build(2))),
        ADVERB,
    ]
    grammar = grammar_of(rules, [FIGURE_1])
    assert {len(parts) for parts in grammar.rules.yields} == {1}
    assert only_tree(grammar, FIGURE_1.words) == str(FIGURE_1)


@pytest.mark.parametrize("n", [1, 2, 3, 7])
def test_example_4_has_cross_serial_dependencies_of_any_depth(n):
    def crossed(n):
        levels = "".join(f"(S (a {i}=a) (b {n + i}=b) " for i in range(n))
        return tree(levels + ")" * n)

    grammar = train([crossed(1), crossed(3)], "hybrid", fan_out=None)
    assert str(parser(grammar).parse(crossed(n).words)) == str(crossed(n))


def test_example_5():
    *_, top, start = labelled(induce(FIGURE_1, nested(((1, 2), 3))), strict)
    assert str(top) == "<VP> -> <h, ADV> <g>: VP(V(x1 x3) x2)"
    assert [len(each.arguments) for each in top.children] == [2, 1]
    assert top.yields == ((0, 1),)
    assert top.program == (0, 2, Build(2, "V"), 1, Build(2, "VP"))
    assert start == TO_START


def test_example_5_along_the_tree_gives_the_first_rule_of_example_3():
    assert read_off(FIGURE_1) == nested(((1, 3), 2))
    *_, top, start = labelled(induce(FIGURE_1, read_off(FIGURE_1)), strict)
    verb = V._replace(fan_out=2)
    assert top == HybridRule(VP, (verb, ADV), ((0, 1, 0),), (0, 1, Build(2, "VP")))
    assert start == TO_START


FIGURE_3 = nested((((1, 6), (3, 7)), (2, 5)))


def test_figure_3():
    assert limit_fan_out(FIGURE_3, 2) == nested(((3, 7), ((1, 6), (2, 5))))


def test_example_6_names_the_choices_that_are_valid():
    def first_split(*children):
        return limit_fan_out(nested(children), 2).children[0]

    # {1, 6} comes first, and would leave three parts.
    assert first_split(((1, 6), (3, 7)), (2, 5)) == nested((3, 7))
    # The paper also calls {2} valid, but that leaves three as well: {1}, {3} and {5, 6, 7}.
    assert first_split((2, 5), ((1, 6), (3, 7))) == nested(5)
    assert limit_fan_out(FIGURE_3, 3) == FIGURE_3
    with pytest.raises(ValueError, match="more than 1 parts"):
        limit_fan_out(FIGURE_3, 1)


def test_branching_partitionings():
    assert left_branching(4) == nested((((1, 2), 3), 4))
    assert right_branching(4) == nested((1, (2, (3, 4))))
    assert left_branching(1) == right_branching(1) == nested(1)


@pytest.mark.parametrize(
    ("direction", "expected"),
    [("right", (1, (2, (3, 4)))), ("left", (4, (3, (2, 1)))), ("head-outward", (1, (4, (3, 2))))],
)
def test_the_direction_decides_how_a_flat_phrase_is_split(direction, expected):
    flat = tree("(S (n 0=a) (v 1=b) (n 2=c) (n 3=d))")
    flat.leaves[1].is_head = True
    assert limit_fan_out(read_off(flat, direction), 1) == nested(expected)


def test_labellings():
    gold = tree("(S (NP (d 0=a) (a 1=b) (n 4=e)) (v 2=c) (x 3=d))")
    rules = induce(gold, nested((((1, 2), 4), (3, 5))))
    names = {f: {str(rule.parent) for rule in labelled(rules, f)} for f in (strict, child)}
    both = {"<ROOT>", "<S>", "<v, gap n>"}
    assert names[strict] == both | {"<d a>", "<d a, gap x>"}
    assert names[child] == both | {"<children-of(NP)>", "<children-of(NP), gap x>"}


@st.composite
def partitioned_trees(draw):
    gold = draw(trees())
    return gold, draw(partitionings(len(gold)))


@given(st.integers(1, 12).flatmap(partitionings), st.integers(1, 4))
def test_a_limited_partitioning_is_binary_and_has_at_most_k_parts(partitioning, k):
    limited = limit_fan_out(partitioning, k)
    assert limited.span == partitioning.span
    for span, children in limited.bottom_up():
        assert fan_out(span) <= k
        if span.bit_count() > 1:
            left, right = (each.span for each in children)
            assert (left | right, left & right) == (span, 0)
    spans = {node.span for node in partitioning.bottom_up()}
    if all(fan_out(n.span) <= k and len(n.children) < 3 for n in partitioning.bottom_up()):
        assert {node.span for node in limited.bottom_up()} == spans


@given(partitioned_trees())
def test_the_arguments_are_the_runs_of_maximal_subtrees(case):
    gold, partitioning = case
    spans = gold.spans()
    expected, is_lone = [], len(gold.root.children) == 1
    for span, children in partitioning.bottom_up()[: None if is_lone else -1]:
        runs = [
            list(run)
            for parent in spans
            if spans[parent] & ~span or parent is gold.root
            for inside, run in groupby(parent.children, lambda node: not spans[node] & ~span)  # noqa: B023
            if inside
        ]
        runs.sort(key=lambda run: spans[run[0]] & -spans[run[0]])
        if children or not runs[0][0].is_leaf:
            expected.append((fan_out(span), [[node.label for node in run] for run in runs]))
    found = [
        (len(rule.yields), [[root.label for root in a.roots] for a in rule.parent.arguments])
        for rule in induce(gold, partitioning)
    ]
    assert found == [*expected, (1, [[ROOT]])]


@given(partitioned_trees(), st.sampled_from([None, 1, 2, 3]), st.sampled_from([strict, child]))
def test_the_grammar_of_one_tree_derives_exactly_that_tree(case, k, labelling):
    """With labels that repeat, it would be recursive, and might derive others besides."""
    gold, partitioning = case
    for number, node in enumerate(gold.root.bottom_up()[:-1]):
        node.label += str(number)
    gold.words = gold.tags
    rules = induce(gold, limit_fan_out(partitioning, k) if k else partitioning)
    grammar = grammar_of(labelled(rules, labelling), [gold])
    parsed = parser(grammar, n_best=5).parse(gold.words)
    assert (parsed.status, [str(each) for each in parsed.n_best]) == ("full", [str(gold)])
    assert k is None or max(map(len, grammar.rules.yields)) <= k


@given(partitioned_trees(), st.sampled_from([strict, child]))
def test_with_labels_that_repeat_it_is_among_the_trees(case, labelling):
    gold, partitioning = case
    grammar = grammar_of(labelled(induce(gold, partitioning), labelling), [gold])
    parsed = parser(grammar, n_best=10**6).parse(gold.words, gold.tags)
    assert str(gold) in map(str, parsed.n_best)


def test_a_partitioning_of_other_words_is_refused():
    with pytest.raises(ValueError, match="not one of the tree's words"):
        induce(FIGURE_1, left_branching(4))


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"fan_out": 2}, "fan_out cannot be 2.*only for the preset hybrid"),
        ({"preset": "plcfrs", "labelling": "child"}, "only for the preset hybrid"),
        ({"preset": "hybrid", "fan_out": 0}, "fan_out cannot be 0"),
        ({"preset": "hybrid", "partitioning": "left"}, "left-branching"),
        ({"preset": "hybrid", "partitioning": "left-branching", "fan_out": 2}, "has no gaps"),
        ({"preset": "hybrid", "labelling": "child", "backoff": 0.1}, "nothing to back off to"),
        ({"preset": "hybrid", "cycles": 1}, "no latent subcategories"),
        ({"preset": "hybrid", "estimator": "ewe"}, "no fragments"),
    ],
)
def test_settings_that_would_do_nothing_are_refused(values, message):
    with pytest.raises(SettingsError, match=message):
        GrammarSettings.of(values)
