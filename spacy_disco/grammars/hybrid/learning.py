"""The hybrid grammar of a treebank, with relative frequencies."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import cache, partial

from ..._util.progress import Progress, silent
from ...treebanks.formats.building import keep_leaves
from ...treebanks.schemes.punctuation import is_punctuation
from ...trees import ROOT, Tree
from ..lcfrs import Lcfrs
from ..settings import GrammarSettings
from .induction import induce
from .partitionings import Partitioning, left_branching, limit_fan_out, read_off, right_branching
from .rules import HybridRule, Nonterminal, child, strict
from .tables import Sdcp, tabulate

__all__ = ["estimate", "learn_hybrid", "partitioning_of"]


def learn_hybrid(
    trees: Sequence[Tree], settings: GrammarSettings, progress: Progress = silent
) -> tuple[Lcfrs, Sdcp]:
    induced: Counter[HybridRule] = Counter()
    for done, tree in enumerate(trees, 1):
        progress("Inducing", done, len(trees))
        induced.update(induce(tree, partitioning_of(tree, settings)))
        # From the right, every state holds the full stop, so a sentence without one needs others.
        if settings.partitioning == "right-branching" and (
            bare := _without_final_punctuation(tree)
        ):
            induced.update(induce(bare, partitioning_of(bare, settings)))
    return estimate(induced, settings)


def _without_final_punctuation(tree: Tree) -> Tree | None:
    """A copy without the punctuation at its end, if it has some, and some words before it."""
    tags, end = tree.tags, len(tree)
    while end and is_punctuation(tree.words[end - 1], tags[end - 1]):
        end -= 1
    if end in (0, len(tree)):
        return None
    copy = tree.copy()
    return keep_leaves(copy, copy.leaves[:end])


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
    # In a finite-state grammar, the phrase that a rule adds must not grow beyond one word.
    keep_words = settings.is_finite_state
    counts: dict[HybridRule, float] = defaultdict(float)
    hosts: dict[Nonterminal, Counter[str]] = defaultdict(Counter)
    for labelling, weight in ((strict, 1 - share), (child, share)):
        name = cache(partial(Nonterminal.labelled, labelling=labelling, keep_words=keep_words))
        for rule, count in induced.items() if weight else ():
            counts[rule.renamed(name)] += weight * count
            hosts[name(rule.parent)][_host(rule.parent)] += count
    return tabulate(counts, {name: max(seen, key=seen.__getitem__) for name, seen in hosts.items()})


def _host(nonterminal: Nonterminal) -> str:
    parent = nonterminal.arguments[0].parent
    return parent.label if parent else ROOT
