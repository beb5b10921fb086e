"""Heads for trees that come without a grammar."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from ...trees import Tree
from .labels import detect_scheme

SAMPLE_SIZE = 1000


def with_heads(tree: Tree) -> Tree:
    """A parse comes with its heads. A treebank's tree gets them from its functions and labels."""
    if any(node.is_head for node in tree.root.walk()):
        return tree
    scheme = detect_scheme([tree])
    return scheme.learn_heads([]).mark(tree.copy())


def mark_heads(trees: Iterable[Tree]) -> Iterator[Tree]:
    """Mark heads in place, by the rules that the first trees teach."""
    trees = iter(trees)
    sample = list(islice(trees, SAMPLE_SIZE))
    rules = detect_scheme(sample).learn_heads(sample)
    yield from map(rules.mark, chain(sample, trees))
