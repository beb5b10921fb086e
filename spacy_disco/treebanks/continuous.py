"""A context-free version of a discontinuous treebank."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from ..trees import Tree
from ..trees.splitting import raise_discontinuities
from .schemes import detect_scheme

SAMPLE_SIZE = 1000


def raised(trees: Iterable[Tree]) -> Iterator[Tree]:
    """Raise discontinuities in place, by the head rules that the first trees teach."""
    trees = iter(trees)
    sample = list(islice(trees, SAMPLE_SIZE))
    rules = detect_scheme(sample).learn_heads(sample)
    for tree in chain(sample, trees):
        yield raise_discontinuities(rules.mark(tree))
