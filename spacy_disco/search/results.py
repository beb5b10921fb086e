"""Searching treebanks, and the results as lines with tabs between their fields."""

import logging
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ..trees import Tree
from ..trees.notation import escape, to_discbracket
from ..trees.tree import components
from .hints import MissingLabels
from .patterns import Match, Pattern

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")

logger = logging.getLogger(__name__)


class Hit(NamedTuple):
    """A sentence with at least one match."""

    treebank: str
    number: int
    """Counted from 1, as `draw --sentences` does."""
    tree: Tree
    matches: list[Match]


def search(pattern: Pattern, treebanks: Mapping[str, Iterable[Tree]]) -> Iterator[Hit]:
    missing = MissingLabels(pattern.labels, pattern.categories)
    for name, trees in treebanks.items():
        for number, tree in enumerate(trees, 1):
            missing.note(tree)
            if matches := pattern.matches(tree):
                yield Hit(name, number, tree, matches)
    for hint in missing.hints():
        logger.warning("%s", hint)


def sentence_lines(hits: Iterable[Hit]) -> Iterator[str]:
    """For each match its sentence, with square brackets around each part of the match."""
    for hit in hits:
        spans = hit.tree.spans()
        for node, named in hit.matches:
            words = list(hit.tree.words)
            for start, end in components(spans[node]):
                words[start] = f"[{words[start]}"
                words[end - 1] += "]"
            texts = (f"{name}={_text(hit.tree, spans[each])}" for name, each in named.items())
            yield _line(hit.treebank, hit.number, node.label, " ".join(words), *texts)


def subtree_lines(hits: Iterable[Hit]) -> Iterator[str]:
    for hit in hits:
        for node, named in hit.matches:
            subtrees = (f"{name}={to_discbracket(hit.tree, each)}" for name, each in named.items())
            yield _line(hit.treebank, hit.number, to_discbracket(hit.tree, node), *subtrees)


def count_lines(hits: Iterable[Hit], treebanks: Sequence[str]) -> Iterator[str]:
    """The matches and the sentences that have any, for each treebank and for all."""
    matches, sentences = dict.fromkeys(treebanks, 0), dict.fromkeys(treebanks, 0)
    for hit in hits:
        matches[hit.treebank] += len(hit.matches)
        sentences[hit.treebank] += 1
    yield _line("treebank", "matches", "sentences")
    yield from (_line(name, matches[name], sentences[name]) for name in matches)
    if len(matches) > 1:
        yield _line("total", sum(matches.values()), sum(sentences.values()))


def _text(tree: Tree, span: int) -> str:
    return " ... ".join(" ".join(tree.words[start:end]) for start, end in components(span))


def _line(*fields: object) -> str:
    return "\t".join(escape(str(field), _CONTROL) for field in fields) + "\n"
