"""The head rules of a treebank, and heads for trees that come without a grammar."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

from ...trees import Tree
from ...trees.heads import HeadRules, HeadTable
from .head_files import read_head_rules, with_table
from .head_guessing import names_heads
from .labels import GENERIC, SCHEMES, Scheme, detect_scheme

SAMPLE_SIZE = 1000
_LISTED = 8

logger = logging.getLogger(__name__)


def with_heads(tree: Tree) -> Tree:
    """A parse comes with its heads. A treebank's tree gets them from its functions and labels."""
    if any(node.is_head for node in tree.root.walk()):
        return tree
    scheme = detect_scheme([tree])
    # A guess has nothing else to go by. A known scheme is better off without one tree's counts.
    return scheme.learn_heads([tree] if scheme is GENERIC else []).mark(tree.copy())


def head_rules(trees: Sequence[Tree], scheme: Scheme, file: str | Path | None) -> HeadRules:
    """The file's for the phrases that it names, and else those that the trees teach."""
    rules = scheme.learn_heads(trees)
    if file is None:
        return rules
    return with_table(rules, read_head_rules(file), _labels(trees))


def mark_heads(trees: Iterable[Tree], file: str | Path | None = None) -> Iterator[Tree]:
    """Mark heads in place, by a file's rules, or else where a tree has none by the first trees'."""
    table = read_head_rules(file) if file else None
    trees = iter(trees)
    sample = list(islice(trees, SAMPLE_SIZE))
    if table or not all(map(_has_all_heads, sample)):
        warn_of_guessed_heads(sample, "auto", file)
    rules = learned = detect_scheme(sample).learn_heads(sample)
    seen: set[str] = set()
    for tree in chain(sample, trees):
        if table and not seen.issuperset(labels := _labels([tree])):
            seen |= labels
            rules = with_table(learned, table, seen)
        yield rules.mark(tree) if table or not _has_all_heads(tree) else tree


def warn_of_guessed_heads(trees: Sequence[Tree], scheme: str, file: str | Path | None) -> None:
    """`scheme` and `file` are what the user has named."""
    sample = trees[:SAMPLE_SIZE]
    is_known = (SCHEMES.get(scheme) or detect_scheme(sample)) is not GENERIC or names_heads(sample)
    table: HeadTable = read_head_rules(file) if file else {}
    branching = {node.label for tree in sample for node in tree.phrases() if node.children[1:]}
    missing = sorted(label for label in branching if label.lower() not in table)
    listed = ", ".join(missing[:_LISTED]) + (" and others" if missing[_LISTED:] else "")
    if file and missing and (not is_known or len(missing) == len(branching)):
        outcome = "the scheme's own" if is_known else "a guess"
        logger.warning(
            "warning: %s has no rules for %s. Their heads are %s.", file, listed, outcome
        )
    elif missing and not is_known:
        logger.warning(
            "warning: The treebank's scheme is unknown, so the heads of its phrases are a guess "
            "from its functions and statistics. Give a file of rules with --head-rules."
        )


def _has_all_heads(tree: Tree) -> bool:
    parents = (node for node in tree.root.walk() if node.children)
    return all(sum(child.is_head for child in node.children) == 1 for node in parents)


def _labels(trees: Iterable[Tree]) -> set[str]:
    return {node.label for tree in trees for node in tree.root.bottom_up()}
