"""Slow and plain definitions of what the grammars and the parser compute.

They follow the papers, and share no logic with the package. A model is a dict from fragments to
weights, so a new estimator needs only its own dict:

    treebank = [freeze(tree) for tree in prepared_trees]
    weights = relative_frequencies(double_dop(treebank))
    analyses = Analyses(weights, words)
"""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations, product
from typing import NamedTuple

from spacy_disco.trees.marks import Marks


class Label(NamedTuple):
    name: str
    marks: Marks
    is_tag: bool


ROOT = Label("ROOT", Marks(), False)


class Rule(NamedTuple):
    parent: Label
    children: tuple[Label, ...]
    pattern: str
    """Which child has each run of words, with `_` for a gap; for a tag, its word."""


class Fragment(NamedTuple):
    rule: Rule
    children: tuple
    """For each child a fragment, or `None` for a substitution site."""


@dataclass(frozen=True, eq=False)
class Subtree:
    label: Label
    positions: frozenset[int]
    children: tuple = ()
    word: str | None = None

    @cached_property
    def rule(self):
        """The LCFRS production of Maier and Søgaard (2008)."""
        labels = tuple(child.label for child in self.children)
        pattern = interleaving([child.positions for child in self.children]) if labels else None
        return Rule(self.label, labels, pattern or self.word)

    def nodes(self):
        return [self, *(node for child in self.children for node in child.nodes())]


def interleaving(position_sets):
    owners = {p: chr(ord("A") + n) for n, positions in enumerate(position_sets) for p in positions}
    line = [owners.get(p, "_") for p in range(min(owners), max(owners) + 1)]
    return "".join(owner for p, owner in enumerate(line) if p == 0 or owner != line[p - 1])


def freeze(tree, node=None):
    """A `Subtree` with the nodes of a `Tree`."""
    node = node or tree.root
    label = Label(node.label, node.marks, not node.children)
    if not node.children:
        return Subtree(label, frozenset([node.index]), word=tree.words[node.index])
    children = sorted((freeze(tree, c) for c in node.children), key=lambda c: min(c.positions))
    return Subtree(label, frozenset().union(*(c.positions for c in children)), tuple(children))


def shown(node):
    """The discbracket that the user sees: no marks, and no nodes from binarization."""
    if not node.children:
        return f"({node.label.name} {min(node.positions)}={node.word})"
    children = sorted(_real_children(node), key=lambda child: min(child.positions))
    return f"({node.label.name} {' '.join(map(shown, children))})"


def _real_children(node):
    for child in node.children:
        yield from [child] if child.label.marks.siblings is None else _real_children(child)


def brackets(top):
    """The name and positions of each phrase and tag that the user sees, and which such it is."""
    found = [
        (node.label.name, node.positions)
        for node in top.nodes()[1:]
        if node.label.marks.siblings is None
    ]
    return [(*bracket, found[:place].count(bracket)) for place, bracket in enumerate(found)]


# Fragments (Sangati and Zuidema 2011, section 2)


def bare(rule):
    return Fragment(rule, (None,) * len(rule.children))


def treebank_grammar(treebank):
    """The count of each fragment of depth one."""
    return Counter(bare(node.rule) for tree in treebank for node in tree.nodes())


def largest_common(first, second):
    if first.rule != second.rule:
        return None
    return Fragment(first.rule, tuple(map(largest_common, first.children, second.children)))


def sites(fragment, node):
    """The nodes at the fragment's substitution sites, or `None` if it does not occur there."""
    if fragment is None:
        return [node]
    if fragment.rule != node.rule:
        return None
    below = list(map(sites, fragment.children, node.children))
    return None if None in below else [site for found in below for site in found]


def recurring(treebank):
    """The count of each fragment that two trees share and cannot extend, downwards or upwards."""
    found = set()
    for first, second in combinations(treebank, 2):
        pairs = [(a, b) for a in first.nodes() for b in second.nodes() if a.rule == b.rule]
        extensible = {pair for a, b in pairs for pair in zip(a.children, b.children, strict=True)}
        found |= {largest_common(*pair) for pair in pairs if pair not in extensible}
    nodes = [node for tree in treebank for node in tree.nodes()]
    return {f: sum(sites(f, node) is not None for node in nodes) for f in found}


def double_dop(treebank):
    return {**treebank_grammar(treebank), **recurring(treebank)}


def relative_frequencies(counts):
    totals = Counter()
    for fragment, count in counts.items():
        totals[fragment.rule.parent] += count
    return {fragment: count / totals[fragment.rule.parent] for fragment, count in counts.items()}


def scorer(weights, combine=sum):
    """A function from a tree to the sum, or the `max`, of the weights of its derivations."""
    by_rule = defaultdict(list)
    for fragment in weights:
        by_rule[fragment.rule].append(fragment)

    @cache
    def score(node):
        options = [(weights[f], sites(f, node)) for f in by_rule[node.rule]]
        scores = [w * math.prod(map(score, below)) for w, below in options if below is not None]
        return combine([0, *scores])

    return score


# The trees of a sentence


class TooAmbiguous(Exception):
    """There are too many trees to list."""


def rules_in(fragment):
    if fragment is None:
        return []
    return [fragment.rule, *(rule for child in fragment.children for rule in rules_in(child))]


def all_trees(rules, words, tags=None, limit=1500):
    """Every tree that rules with up to two children, and no unary cycle, give a sentence."""
    by_parent = defaultdict(list)
    for rule in dict.fromkeys(rules):
        by_parent[rule.parent].append(rule)

    @cache
    def divisions(positions):
        first, *rest = sorted(positions)
        lefts = [frozenset([first, *s]) for n in range(len(rest)) for s in combinations(rest, n)]
        by_pattern = defaultdict(list)
        for parts in [(positions,), *((left, positions - left) for left in lefts)]:
            by_pattern[interleaving(parts)].append(parts)
        return by_pattern

    @cache
    def over(label, positions):
        found = []
        for rule in by_parent[label]:
            if rule.children:
                for parts in divisions(positions)[rule.pattern]:
                    options = list(map(over, rule.children, parts))
                    if len(found) + math.prod(map(len, options)) > limit:
                        raise TooAmbiguous
                    found += [Subtree(label, positions, children) for children in product(*options)]
            elif len(positions) == 1:
                (position,) = positions
                if rule.pattern == words[position] and (not tags or tags[position] == label.name):
                    found.append(Subtree(label, positions, word=rule.pattern))
        return found

    return over(ROOT, frozenset(range(len(words))))


class Analyses:
    """All that a model says of a sentence. The dicts go by the discbracket that the user sees."""

    def __init__(self, weights, words, tags=None):
        self.trees = all_trees([r for fragment in weights for r in rules_in(fragment)], words, tags)
        total, best = scorer(weights), scorer(weights, max)
        self.n_derivations = sum(map(scorer(dict.fromkeys(weights, 1)), self.trees))
        self.probability, self.best_derivation, self.brackets = Counter(), Counter(), {}
        for tree in self.trees:
            key = shown(tree)
            self.probability[key] += total(tree)
            self.best_derivation[key] = max(self.best_derivation[key], best(tree))
            self.brackets[key] = brackets(tree)

    @cached_property
    def posterior(self):
        """For each bracket, the probability that the tree has it."""
        posterior, total = Counter(), self.probability.total()
        for key, probability in self.probability.items():
            for bracket in set(self.brackets[key]):
                posterior[bracket] += probability / total
        return posterior

    def expected_brackets(self, penalty):
        """What the max-constituent parse maximizes (Sangati and Zuidema 2011, section 3.3)."""
        return {
            key: sum(self.posterior[b] - penalty * (1 - self.posterior[b]) for b in found)
            for key, found in self.brackets.items()
        }


# Other sets of fragments, and other weights


def fragments_at(node):
    """Every fragment with its root at the node."""
    options = [[None, *fragments_at(child)] for child in node.children]
    return [Fragment(node.rule, children) for children in product(*options)]


def all_fragments(treebank):
    return Counter(f for tree in treebank for node in tree.nodes() for f in fragments_at(node))


def nodes_below_the_root(fragment):
    return sum(1 + (nodes_below_the_root(child) if child else 0) for child in fragment.children)


def halved_for_each_node(counts):
    return {fragment: n / 2 ** nodes_below_the_root(fragment) for fragment, n in counts.items()}


def shared_within_each_tree(counts, treebank):
    """Equation 5 of Sangati and Zuidema (2011)."""
    weights = Counter()
    for tree in treebank:
        here = {f: sum(sites(f, node) is not None for node in tree.nodes()) for f in counts}
        weights.update({fragment: n / sum(here.values()) for fragment, n in here.items()})
    return weights


def derivations(weights, node):
    """Every list of fragments that builds a tree."""
    return [
        [fragment, *(f for part in rest for f in part)]
        for fragment in weights
        if (below := sites(fragment, node)) is not None
        for rest in product(*(derivations(weights, site) for site in below))
    ]


def one_round_of_em(weights, treebank):
    counts = Counter(dict.fromkeys(weights, 0))
    for tree in treebank:
        scored = [(d, math.prod(weights[f] for f in d)) for d in derivations(weights, tree)]
        for derivation, probability in scored:
            for fragment in derivation:
                counts[fragment] += probability / sum(p for _, p in scored)
    return relative_frequencies(counts)
