"""JSON: an array with a sentence on each line.

Nodes name their parents and do not nest, because JSON readers recurse and trees may be deep.
"""

import json
import math
from collections.abc import Iterable, Iterator
from typing import Any

from ...trees import Node, Tree
from ...trees.dependencies import head_words
from ...trees.notation import full_label
from ...trees.tree import positions
from ..headed import with_heads


def write(trees: Iterable[Tree]) -> Iterator[str]:
    yield "["
    for place, tree in enumerate(trees):
        sentence = json.dumps(_sentence(with_heads(tree)), ensure_ascii=False)
        yield f"{',' if place else ''}\n{sentence}"
    yield "\n]\n"


def _sentence(tree: Tree) -> dict[str, Any]:
    spans, heads, phrases = tree.spans(), head_words(tree), tree.phrases()
    places = {phrase: place for place, phrase in enumerate(phrases)}
    parents = {child: places[phrase] for phrase in phrases for child in phrase.children}

    def attachment(node: Node) -> dict[str, Any]:
        secondary = [{"parent": places.get(to), "function": name} for name, to in node.secondary]
        optional = _present(confidence=node.confidence, secondary=secondary or None)
        return {"parent": parents.get(node), "function": node.function, **optional}

    tokens = [
        {"word": word, "tag": full_label(leaf)}
        | _present(lemma=leaf.lemma, morph=leaf.morph)
        | attachment(leaf)
        for word, leaf in zip(tree.words, tree.leaves, strict=True)
    ]
    constituents = [
        {"label": full_label(phrase), "tokens": positions(spans[phrase]), "head": heads[phrase]}
        | attachment(phrase)
        for phrase in phrases
    ]
    log_prob = tree.log_prob if math.isfinite(tree.log_prob or 0.0) else None
    about = _present(id=tree.id, comment=tree.comment, status=tree.status, log_prob=log_prob)
    return about | {"tokens": tokens, "constituents": constituents}


def _present(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}
