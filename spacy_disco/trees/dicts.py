"""A tree as JSON values, and back.

Nodes name their parents and do not nest, because JSON readers recurse and trees may be deep.
"""

import math
from collections.abc import Mapping
from typing import Any, get_args

from ..errors import TreebankError
from .dependencies import head_words
from .heads import HeadRules
from .notation import full_label
from .tree import ROOT, Node, Status, Tree, positions


def tree_to_dict(tree: Tree) -> dict[str, Any]:
    spans, heads, phrases = tree.spans(), head_words(tree) if tree.words else {}, tree.phrases()
    places = {phrase: place for place, phrase in enumerate(phrases)}
    parents = {child: places[phrase] for phrase in phrases for child in phrase.children}

    def attachment(node: Node) -> dict[str, Any]:
        secondary = [{"parent": places.get(to), "function": name} for name, to in node.secondary]
        optional = _present(
            confidence=node.confidence, secondary=secondary or None, trace=node.trace
        )
        return {"parent": parents.get(node), "function": node.function, **optional}

    def characters(index: int) -> dict[str, int]:
        if len(tree.offsets) != len(tree):
            return {}
        start, end = tree.offsets[index]
        return {"start": start, "end": end}

    tokens = [
        {"word": word, "tag": full_label(leaf)}
        | characters(leaf.index)
        | _present(lemma=leaf.lemma, morph=leaf.morph)
        | attachment(leaf)
        for word, leaf in zip(tree.words, tree.leaves, strict=True)
    ]
    constituents = [
        {"label": full_label(phrase), "tokens": positions(spans[phrase]), "head": heads[phrase]}
        | _present(lemma=phrase.lemma, morph=phrase.morph)
        | attachment(phrase)
        for phrase in phrases
    ]
    log_prob = tree.log_prob if math.isfinite(tree.log_prob or 0.0) else None
    about = _present(id=tree.id, source=tree.source, comment=tree.comment, status=tree.status)
    about |= _present(log_prob=log_prob, root_added=tree.root_added or None)
    if tree.spellings:
        about["spellings"] = dict(tree.spellings)
    if tree.words and heads[tree.root] != heads[_usual_head(tree)]:
        about["head"] = heads[tree.root]
    return about | {"tokens": tokens, "constituents": constituents}


def _usual_head(tree: Tree) -> Node:
    return tree.root.children[HeadRules().guess(tree.root, tree)]


def _present(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def tree_from_dict(data: Mapping[str, Any]) -> Tree:
    try:
        return _built(data)
    except KeyError as error:
        raise TreebankError(f"The tree's dictionary lacks the key {error}.") from None
    except (TypeError, AttributeError) as error:
        raise TreebankError(f"This is not what `Tree.to_dict` gives: {error}.") from None


def _built(data: Mapping[str, Any]) -> Tree:
    tokens, constituents = data["tokens"], data["constituents"]
    tree = Tree(Node(ROOT), [_text(token, "word") for token in tokens])
    tree.id, tree.source = _name(data, "id"), _name(data, "source")
    tree.comment, tree.log_prob = _optional(data, "comment", str), _number(data, "log_prob")
    tree.root_added = bool(data.get("root_added"))
    tree.spellings = _optional(data, "spellings", dict)
    offsets = [(_optional(token, "start", int), _optional(token, "end", int)) for token in tokens]
    if offsets and not any(None in pair for pair in offsets):
        tree.offsets = offsets
    tree.status = data.get("status", "full")
    if tree.status not in get_args(Status):
        raise TreebankError(f"A tree cannot have the status {tree.status!r}.")
    phrases = [Node(_text(phrase, "label")) for phrase in constituents]
    leaves = [Node(_text(token, "tag"), index=index) for index, token in enumerate(tokens)]

    def parent(place: Any) -> Node:
        if place is not None and place not in range(len(phrases)):
            raise TreebankError(f"A node has the parent {place!r}, which is no constituent.")
        return tree.root if place is None else phrases[place]

    for node, entry in zip(phrases + leaves, [*constituents, *tokens], strict=True):
        parent(entry["parent"]).children.append(node)
        for key in ("function", "lemma", "morph", "trace"):
            setattr(node, key, _optional(entry, key, str))
        node.confidence = _number(entry, "confidence")
        edges = entry.get("secondary", ())
        node.secondary = tuple((edge["function"], parent(edge["parent"])) for edge in edges)
    spans = _checked_spans(tree, phrases, constituents)
    for phrase, entry in zip(phrases, constituents, strict=True):
        for child in phrase.children:
            child.is_head = entry.get("head") in positions(spans[child])
    if tree.sort().root.children:
        named = (top for top in tree.root.children if data.get("head") in positions(spans[top]))
        next(named, _usual_head(tree)).is_head = True
    return tree


def _checked_spans(tree: Tree, phrases: list[Node], entries: list[Any]) -> dict[Node, int]:
    reached = set(tree.root.walk())
    for place, phrase in enumerate(phrases):
        if phrase not in reached or not phrase.children:
            problem = "has no children" if phrase in reached else "does not lead up to the root"
            raise TreebankError(f"Constituent {place} {problem}.")
    spans = tree.spans()
    for place, (phrase, entry) in enumerate(zip(phrases, entries, strict=True)):
        if sorted(entry.get("tokens", positions(spans[phrase]))) != positions(spans[phrase]):
            raise TreebankError(f"The `tokens` of constituent {place} are not those below it.")
    return spans


def _optional(entry: Mapping[str, Any], key: str, *types: type) -> Any:
    value = entry.get(key)
    if value is not None and not isinstance(value, types):
        raise TypeError(f"the {key} cannot be {value!r}")
    return value


def _number(entry: Mapping[str, Any], key: str) -> float | None:
    return _optional(entry, key, int, float)


def _name(entry: Mapping[str, Any], key: str) -> str | None:
    """A data frame turns a name of digits into a number."""
    name = _optional(entry, key, str, int)
    return None if name is None else str(name)


def _text(entry: Mapping[str, Any], key: str) -> str:
    if not isinstance(entry[key], str):
        raise TypeError(f"the {key} {entry[key]!r} is no string")
    return entry[key]
