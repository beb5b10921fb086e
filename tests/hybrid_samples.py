"""Hybrid grammars from given rules, and their derivations by brute force."""

from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache
from itertools import product

from grammar_samples import train
from hypothesis import strategies as st

from spacy_disco.grammars.hybrid.partitionings import Partitioning
from spacy_disco.grammars.hybrid.tables import tabulate
from spacy_disco.grammars.lexicon.lexicon import Lexicon
from spacy_disco.grammars.productions import Symbol, count_words
from spacy_disco.trees import ROOT


@st.composite
def partitionings(draw, length):
    """Group random nodes until one is left."""
    nodes = [Partitioning(1 << position) for position in range(length)]
    while len(nodes) > 1:
        places = st.integers(0, len(nodes) - 1)
        chosen = draw(st.lists(places, min_size=2, max_size=4, unique=True))
        joined = Partitioning.join(nodes[place] for place in chosen)
        nodes = [joined, *(node for place, node in enumerate(nodes) if place not in chosen)]
    return nodes[0]


def grammar_of(rules, treebank):
    """These rules, with their relative frequencies, over the words of the treebank."""
    lcfrs, sdcp = tabulate(Counter(rules), {})
    words = count_words(treebank, lcfrs.symbols)
    lexicon = Lexicon.from_counts(lcfrs.symbols, words, Counter(), {lcfrs.symbols[0]}, 0, "generic")
    return replace(train(treebank, "hybrid"), rules=lcfrs, sdcp=sdcp, lexicon=lexicon)


def frozen(node):
    """A tree whose siblings have no order, as they take theirs from the words."""
    return node.label, node.index if node.is_leaf else frozenset(map(frozen, node.children))


def run(program, variables):
    stack = []
    for step in program:
        if isinstance(step, int):
            stack.append(variables[step])
        else:
            joined = frozenset().union(*stack[-step.size :])
            stack[-step.size :] = [{(step.label, joined)} if step.label else joined]
    return tuple(map(frozenset, stack))


def placements(parts, yields, n_children):
    """Each way to cut the parts of a parent into those of its children."""
    if not parts:
        yield ((),) * n_children
        return
    (start, end), (child, *others) = parts[0], yields[0]
    for cut in range(start + 1, end) if others else [end]:
        rest = ([(cut, end)], [others]) if others else ([], [])
        for later in placements([*rest[0], *parts[1:]], [*rest[1], *yields[1:]], n_children):
            yield tuple(((start, cut),) * (n == child) + own for n, own in enumerate(later))


def derivations(counts, treebank, words):
    """The tree and the probability of each derivation, from the top down and with no chart."""
    by_parent = defaultdict(dict)
    for rule, count in counts.items():
        by_parent[rule.parent][rule] = count
    tags = Counter(tag for tree in treebank for tag in tree.tags)
    pairs = Counter(pair for tree in treebank for pair in zip(tree.tags, tree.words, strict=True))

    @cache
    def derive(nonterminal, parts):
        if nonterminal.is_terminal:
            tag, [(start, end)] = nonterminal.arguments[0].roots[0].label, parts
            share = pairs[tag, words[start]] / tags[tag] * (end == start + 1)
            return [((frozenset({(tag, start)}),), share)] if share else []
        found, rules = [], by_parent[nonterminal]
        for rule, count in rules.items():
            for places in placements(parts, rule.yields, len(rule.children)):
                for below in product(*map(derive, rule.children, places)):
                    probability = count / sum(rules.values())
                    for _, factor in below:
                        probability *= factor
                    variables = [value for values, _ in below for value in values]
                    found.append((run(rule.program, variables), probability))
        return found

    [goal] = [each for each in by_parent if each.arguments[0].roots == (Symbol(ROOT),)]
    return [(tree, probability) for ([tree],), probability in derive(goal, ((0, len(words)),))]
