"""Bracket scores over Docs whose tokens and sentences may differ from the gold ones."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import Any, NamedTuple

from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import logger

from ..evaluation import Matches
from ..evaluation.labels import scored_label, scored_phrases
from ..treebanks.schemes.punctuation import is_punctuation
from ..trees import Node
from .doc.anchors import Anchored, load_stored

_KEYS = ("const_f", "const_p", "const_r", "const_disc_f", "const_exact", "const_per_type")


class _Bracket(NamedTuple):
    label: str
    parts: tuple[tuple[int, int], ...]
    """Ranges of characters, counting none of white space and gold punctuation."""


def score_constituents(
    examples: Iterable[Example], continuous: bool = False, **_: Any
) -> dict[str, Any]:
    """The scores of `spacy-disco evaluate`, between 0 and 1.

    For a parser with the setting `continuous`, the gold trees are given that shape too.
    """
    labelled, discontinuous = Matches(), Matches()
    per_label: dict[str, Matches] = defaultdict(Matches)
    sentences = exact = 0
    for example in examples:
        reference = load_stored(example.reference)
        # A Doc may have sentences without a gold tree, and their words are not scored.
        before = _scored_before(example.reference, reference)
        gold = list(_brackets(example.reference, reference, before, continuous))
        predicted = list(_brackets(example.predicted, load_stored(example.predicted), before))
        sides = [[b for _, brackets in side for b in brackets] for side in (gold, predicted)]
        labelled.add(*sides)
        discontinuous.add(*([b for b in side if len(b.parts) > 1] for side in sides))
        for label in {bracket.label for side in sides for bracket in side}:
            per_label[label].add(*([b for b in side if b.label == label] for side in sides))
        sentences += len(gold)
        for (start, end), brackets in gold:
            found = (b for b in sides[1] if b.parts[0][0] < end and start < b.parts[-1][1])
            exact += sorted(brackets) == sorted(found)
    if not sentences:
        logger.warning(
            "disco_parser is not scored: no gold Doc has a tree. "
            "spaCy's corpus reader drops them under gold_preproc and max_length."
        )
        return dict.fromkeys(_KEYS)
    shown = _prf(labelled) | {"per_type": {key: _prf(per_label[key]) for key in sorted(per_label)}}
    return {
        **{f"const_{key}": value for key, value in shown.items()},
        "const_disc_f": discontinuous.f1 / 100,
        "const_exact": exact / sentences,
        # The table of `spacy evaluate` has fixed rows. With `--spans-key const` it shows these.
        **{f"spans_const_{key}": value for key, value in shown.items()},
    }


def _prf(matches: Matches) -> dict[str, float]:
    return {"p": matches.precision / 100, "r": matches.recall / 100, "f": matches.f1 / 100}


def _lengths(doc: Doc) -> list[int]:
    return [len("".join(token.text.split())) for token in doc]


def _scored_before(doc: Doc, trees: list[Anchored]) -> list[int]:
    """For each character that is not white space, how many scored ones precede it."""
    is_scored = [False] * len(doc)
    for anchored in trees:
        for token, leaf in anchored.leaves.items():
            is_scored[token] = not is_punctuation(anchored.tree.words[leaf.index], leaf.label)
    flags = (scored for scored, n in zip(is_scored, _lengths(doc), strict=True) for _ in range(n))
    return [0, *accumulate(map(int, flags))]


def _brackets(
    doc: Doc, trees: list[Anchored], before: list[int], continuous: bool = False
) -> Iterator[tuple[tuple[int, int], list[_Bracket]]]:
    """For each tree, its range and its brackets."""
    edges = [before[min(n, len(before) - 1)] for n in accumulate(_lengths(doc), initial=0)]
    for anchored in trees:
        parts: dict[Node, tuple[tuple[int, int], ...]] = {}
        tree = anchored.tree.continuous() if continuous else anchored.tree
        for node in tree.root.bottom_up():
            ranges = [part for child in node.children for part in parts[child]]
            if node.is_leaf:
                token = anchored.tokens[node.index]
                ranges = [(edges[token], edges[token + 1])]
            parts[node] = _merged(ranges)
        brackets = [
            _Bracket(scored_label(n.label), parts[n]) for n in scored_phrases(tree) if parts[n]
        ]
        yield (edges[anchored.tokens[0]], edges[anchored.tokens[-1] + 1]), brackets


def _merged(ranges: list[tuple[int, int]]) -> tuple[tuple[int, int], ...]:
    merged: list[tuple[int, int]] = []
    for start, end in sorted(ranges):
        if merged and merged[-1][1] == start:
            merged[-1] = (merged[-1][0], end)
        elif start < end:
            merged.append((start, end))
    return tuple(merged)
