"""Hits as plain lines, with tabs between their fields."""

from collections.abc import Iterable, Iterator

from ..trees.notation import to_discbracket
from .batches import Hit
from .concordance import lines
from .tables import plain_line


def sentence_lines(hits: Iterable[Hit]) -> Iterator[str]:
    """For each match its sentence, with square brackets around each part of the match."""
    for hit in hits:
        for line in lines(hit):
            texts = (f"{name}={text}" for name, text in line.named.items())
            yield plain_line(hit.treebank, hit.number, line.label, line.sentence, *texts)


def subtree_lines(hits: Iterable[Hit]) -> Iterator[str]:
    for hit in hits:
        for node, named in hit.matches:
            subtrees = (f"{name}={to_discbracket(hit.tree, each)}" for name, each in named.items())
            yield plain_line(hit.treebank, hit.number, to_discbracket(hit.tree, node), *subtrees)
