"""Hits as plain lines, with tabs between their fields."""

from collections.abc import Iterable, Iterator

from ..trees.notation import to_discbracket
from .batches import Hit
from .concordance import bracketed, text_of
from .tables import plain_line


def sentence_lines(hits: Iterable[Hit]) -> Iterator[str]:
    """For each match its sentence, with square brackets around each part of the match."""
    for hit in hits:
        spans = hit.tree.spans()
        for node, named in hit.matches:
            sentence = bracketed(hit.tree, spans[node])
            texts = (f"{name}={text_of(hit.tree, spans[each])}" for name, each in named.items())
            yield plain_line(hit.treebank, hit.number, node.label, sentence, *texts)


def subtree_lines(hits: Iterable[Hit]) -> Iterator[str]:
    for hit in hits:
        for node, named in hit.matches:
            subtrees = (f"{name}={to_discbracket(hit.tree, each)}" for name, each in named.items())
            yield plain_line(hit.treebank, hit.number, to_discbracket(hit.tree, node), *subtrees)
