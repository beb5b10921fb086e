"""Searching treebanks, and the results as lines with tabs between their fields."""

import logging
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ..trees import Node, Tree
from ..trees.notation import escape, to_discbracket
from ..trees.tree import components
from .patterns import Pattern

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")

logger = logging.getLogger(__name__)


class Hit(NamedTuple):
    """A sentence with at least one match."""

    treebank: str
    number: int
    """Counted from 1, as `draw --sentences` does."""
    tree: Tree
    nodes: list[Node]


def search(pattern: Pattern, treebanks: Mapping[str, Iterable[Tree]]) -> Iterator[Hit]:
    unseen = set(pattern.labels)
    for name, trees in treebanks.items():
        for number, tree in enumerate(trees, 1):
            if unseen:
                unseen -= {node.label for node in tree.root.walk()}
            if nodes := pattern.find(tree):
                yield Hit(name, number, tree, nodes)
    for label in sorted(unseen):
        logger.warning('No node is labelled %s. For a word, write [word="%s"].', label, label)


def sentence_lines(hits: Iterable[Hit]) -> Iterator[str]:
    """For each match its sentence, with square brackets around each part of the match."""
    for hit in hits:
        spans = hit.tree.spans()
        for node in hit.nodes:
            words = list(hit.tree.words)
            for start, end in components(spans[node]):
                words[start] = f"[{words[start]}"
                words[end - 1] += "]"
            yield _line(hit.treebank, hit.number, node.label, " ".join(words))


def subtree_lines(hits: Iterable[Hit]) -> Iterator[str]:
    for hit in hits:
        for node in hit.nodes:
            yield _line(hit.treebank, hit.number, to_discbracket(hit.tree, node))


def count_lines(hits: Iterable[Hit], treebanks: Sequence[str]) -> Iterator[str]:
    """The matches and the sentences that have any, for each treebank and for all."""
    matches, sentences = dict.fromkeys(treebanks, 0), dict.fromkeys(treebanks, 0)
    for hit in hits:
        matches[hit.treebank] += len(hit.nodes)
        sentences[hit.treebank] += 1
    yield _line("treebank", "matches", "sentences")
    yield from (_line(name, matches[name], sentences[name]) for name in matches)
    if len(matches) > 1:
        yield _line("total", sum(matches.values()), sum(sentences.values()))


def _line(*fields: object) -> str:
    return "\t".join(escape(str(field), _CONTROL) for field in fields) + "\n"
