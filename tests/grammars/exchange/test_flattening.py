"""The flattened grammar of van Cranenburgh and Bod (2013) against the forest engine."""

import math
from collections import Counter

import pytest
from brute_force import ROOT, Analyses, Label, Rule, all_trees, freeze
from grammar_samples import model, parser, train, tree

from spacy_disco.grammars.exchange import export_grammar
from spacy_disco.grammars.exchange.fragment_files import read_fragment
from spacy_disco.grammars.exchange.records import FileLine
from spacy_disco.trees.marks import Marks

TREEBANK = [
    tree(text)
    for text in (
        "(S (VP (NP (n 0=a)) (v 3=b)) (v 1=b) (n 2=a))",
        "(S (VP (NP (n 0=a)) (v 3=c)) (v 1=b) (n 2=a))",
        "(S (VP (NP (n 0=b)) (v 3=b)) (v 1=b) (n 2=a))",
        "(S (VP (n 0=a) (v 3=b)) (v 1=b) (n 2=a))",
        "(S (VP (n 0=a) (v 3=b)) (n 1=b) (n 2=a))",
        "(S (NP (n 0=a) (n 1=b)) (VP (n 2=a) (v 3=b)))",
        "(S (NP (n 0=a) (n 1=a)) (VP (n 2=a) (v 3=b)))",
    )
]


def flat_grammar(folder):
    """The probabilities of the exported rules, read without the package's help."""

    def label(name, is_tag=False):
        return ROOT if name == "ROOT" else Label(name, Marks(), is_tag or name in tags)

    def rows(name):
        return [line.split() for line in (folder / name).read_text().splitlines()]

    counts, tags = {}, set()
    for word, *pairs in rows("lexicon.txt"):
        tags.update(pairs[::2])
        for tag, count in zip(pairs[::2], pairs[1::2], strict=True):
            counts[Rule(label(tag), (), word)] = float(count)
    for parent, *children, function, count in rows("rules.txt"):
        pattern = function.translate(str.maketrans("01,", "AB_"))
        counts[Rule(label(parent), tuple(map(label, children)), pattern)] = float(count)
    totals = Counter()
    for rule, count in counts.items():
        totals[rule.parent] += count
    return {rule: count / totals[rule.parent] for rule, count in counts.items()}


def backtransformed(node, table):
    """The brackets of the tree that a derivation of the flat grammar stands for (section 4.3)."""
    if not node.children:
        return {(node.label.name, node.positions)}
    frontier, pending = [], list(node.children)
    while pending:
        child = pending.pop()
        if "}<" in child.label.name:
            pending += child.children
        else:
            frontier.append(child)
    frontier.sort(key=lambda child: min(child.positions))
    function = node.rule.pattern.translate(str.maketrans("AB_", "01,"))
    nodes = table[(node.label.name, *(child.label.name for child in node.children), function)]
    leaves = sorted((n for n in nodes if not n.children), key=lambda n: n.span & -n.span)
    found, positions = set(), {}
    for leaf, child in zip(leaves, frontier, strict=True):
        positions[leaf] = child.positions
        found |= set() if leaf.word else backtransformed(child, table)
    for each in nodes:
        if each.children:
            positions[each] = frozenset().union(*(positions[child] for child in each.children))
        if "|<" not in each.name:
            found.add((each.name.removesuffix("_2"), positions[each]))
    return found


@pytest.mark.parametrize("sentence", ["a b a b", "a b a c", "b b a b", "a a a c"])
def test_the_flat_grammar_has_the_derivations_of_the_engine(tmp_path, sentence):
    words, grammar = sentence.split(), train(TREEBANK, "double-dop")
    export_grammar(grammar, tmp_path, "disco-dop")
    rows = [line.split("\t") for line in (tmp_path / "backtransform.txt").read_text().splitlines()]
    table = {tuple(rule): read_fragment(text, FileLine()) for text, *rule in rows}
    assert len(table) == len(rows)
    weights = flat_grammar(tmp_path)
    derivations = [
        (frozenset(backtransformed(top, table)), math.prod(weights[n.rule] for n in top.nodes()))
        for top in all_trees(weights, words)
    ]
    total, likeliest = Counter(), Counter()
    for key, probability in derivations:
        total[key] += probability
        likeliest[key] = max(likeliest[key], probability)

    def key_of(parsed):
        return frozenset((node.label.name, node.positions) for node in freeze(parsed).nodes())

    found = parser(grammar, n_best=100).parse(words).n_best
    assert {key_of(each): math.exp(each.log_prob) for each in found} == pytest.approx(total)
    chosen = parser(grammar, objective="mpd").parse(words)
    assert likeliest[key_of(chosen)] == pytest.approx(max(likeliest.values()))
    oracle = Analyses(model(TREEBANK, "double-dop"), words)
    assert len(derivations) == oracle.n_derivations >= len(total) > 0
    assert sorted(likeliest.values()) == pytest.approx(sorted(oracle.best_derivation.values()))
