"""The attachment scores (Lin 1995), in all and by type of trace."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..treebanks.schemes.labels import detect_scheme
from ..treebanks.schemes.traces import REPORTED_TYPES
from ..trees import Tree
from ..trees.dependencies import dependencies, head_words
from .matches import percent

LOCAL = "other"


class Scored(NamedTuple):
    """A tree, and the positions of its words that count."""

    tree: Tree
    positions: Sequence[int]


def attachment_scores(pairs: Sequence[tuple[Scored, Scored]]) -> dict[str, Any]:
    """Score gold and parsed trees by the head rules that the gold ones teach.

    The head word of a reattached phrase counts under the type of its trace, as in table 4 of Evang
    and Kallmeyer (2011). `per_trace` is empty if no gold phrase was reattached.
    """
    gold_trees = [gold.tree for gold, _ in pairs]
    rules = detect_scheme(gold_trees).learn_heads(gold_trees)
    outcomes: dict[str, list[bool]] = defaultdict(list)
    labelled = []
    for gold, parsed in pairs:
        rules.mark(gold.tree)
        rules.mark(parsed.tree)
        types = {word: node.trace for node, word in head_words(gold.tree).items() if node.trace}
        for word, expected, found in zip(gold.positions, _arcs(gold), _arcs(parsed), strict=True):
            outcomes[types.get(word, LOCAL)].append(expected[0] == found[0])
            labelled.append(expected == found)
    kinds = [*REPORTED_TYPES, LOCAL] if outcomes.keys() - {LOCAL} else []
    return {
        "uas": _score([hit for hits in outcomes.values() for hit in hits])["uas"],
        "las": percent(sum(labelled), len(labelled)),
        "per_trace": {kind: _score(outcomes[kind]) for kind in kinds},
    }


def _arcs(scored: Scored) -> list[tuple[int, str]]:
    """Each scored word's head, by its place among them or else below zero, and its label."""
    places = {position: place for place, position in enumerate(scored.positions)}
    arcs = map(dependencies(scored.tree).__getitem__, scored.positions)
    return [(places.get(head, ~head), label) for head, _, label in arcs]


def _score(hits: list[bool]) -> dict[str, float]:
    return {"gold": len(hits), "matched": sum(hits), "uas": percent(sum(hits), len(hits))}
