"""The hybrid grammar of a treebank, with relative frequencies."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import cache, partial

from ...trees import ROOT, Tree
from ..lcfrs import Lcfrs
from ..progress import Progress, silent
from ..settings import GrammarSettings
from .induction import induce
from .partitionings import Partitioning, left_branching, limit_fan_out, read_off, right_branching
from .rules import HybridRule, Labelling, Nonterminal, child, strict
from .tables import Sdcp, tabulate


def learn_hybrid(
    trees: Sequence[Tree], settings: GrammarSettings, progress: Progress = silent
) -> tuple[Lcfrs, Sdcp]:
    induced: Counter[HybridRule] = Counter()
    for done, tree in enumerate(trees, 1):
        progress("Inducing", done, len(trees))
        induced.update(induce(tree, partitioning_of(tree, settings)))
    return estimate(induced, settings)


def partitioning_of(tree: Tree, settings: GrammarSettings) -> Partitioning:
    if settings.partitioning == "left-branching":
        return left_branching(len(tree))
    if settings.partitioning == "right-branching":
        return right_branching(len(tree))
    partitioning = read_off(tree, settings.binarization)
    return limit_fan_out(partitioning, settings.fan_out) if settings.fan_out else partitioning


def estimate(induced: Mapping[HybridRule, int], settings: GrammarSettings) -> tuple[Lcfrs, Sdcp]:
    """Name the nonterminals, and count the rules.

    To back off, each rule is counted under both labellings. They agree on the name of a single
    phrase, so there a derivation may go either way, and all of child labelling's are possible.
    """
    share = 1.0 if settings.labelling == "child" else settings.backoff
    counts: dict[HybridRule, float] = defaultdict(float)
    hosts: dict[Nonterminal, Counter[str]] = defaultdict(Counter)
    for labelling, weight in ((strict, 1 - share), (child, share)):
        name = cache(partial(_name, labelling, settings.is_finite_state))
        for rule, count in induced.items() if weight else ():
            counts[rule.renamed(name)] += weight * count
            hosts[name(rule.parent)][_host(rule.parent)] += count
    return tabulate(counts, {name: max(seen, key=seen.__getitem__) for name, seen in hosts.items()})


def _name(labelling: Labelling, is_finite_state: bool, nonterminal: Nonterminal) -> Nonterminal:
    """In a finite-state grammar, the phrase that a rule adds must not grow beyond one word."""
    return nonterminal.labelled(labelling, keep_words=is_finite_state)


def _host(nonterminal: Nonterminal) -> str:
    parent = nonterminal.arguments[0].parent
    return parent.label if parent else ROOT
