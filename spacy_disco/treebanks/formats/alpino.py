"""Alpino XML, the format of the Alpino and Lassy treebanks.

Nesting gives the tree and `begin` the order of the words. A node that has nothing but an
`index` stands for the full node with that index, and becomes a secondary edge.
"""

from __future__ import annotations

import os
from collections.abc import Iterator

from ...trees import ROOT, Node, Tree
from .building import ABSENT, Malformed, Text, build_each, optional, tidy
from .markup import Element, elements


def read(text: Text) -> Iterator[Tree | Malformed]:
    stem, suffix = os.path.splitext(os.path.basename(text.name))
    for tree in build_each(_build, elements(text.blocks, "alpino_ds")):
        if isinstance(tree, Tree) and suffix == ".xml":
            # Most files hold one sentence, which goes by the file's name.
            tree.id, stem = tree.id or stem or None, ""
        yield tree


def _build(document: Element) -> Tree:
    root = Node(ROOT)
    nodes = {document: root}
    leaves: dict[int, tuple[Node, str]] = {}
    indexed: dict[str, Node] = {}
    references = []
    for element in document.iter("{*}node"):
        parent = nodes.get(element.getparent())
        if parent is None:
            continue  # It is part of another layer, or of a word.
        get = element.get
        if word := get("word"):
            node = _leaf(element)
            if node.index in leaves:
                raise Malformed(element.sourceline, f"two words are at position {node.index}")
            leaves[node.index] = node, word
        elif len(element) or get("cat"):
            label = get("cat", ABSENT).upper()
            if parent is root and (label == "TOP" or (get("rel") == "top" and label == ABSENT)):
                nodes[element] = root
                continue
            node = nodes[element] = Node(label, function=optional(get("rel")))
        elif index := get("index"):
            references.append((index, get("rel", ABSENT), parent))
            continue
        else:
            raise Malformed(element.sourceline, "a node has no word, no category and no index")
        parent.children.append(node)
        if index := get("index"):
            indexed[index] = node
    if not leaves:
        raise Malformed(document.sourceline, "the sentence has no words")

    for index, function, parent in references:
        if index in indexed:
            indexed[index].secondary += ((function, parent),)
    words = []
    for position, begin in enumerate(sorted(leaves)):
        node, word = leaves[begin]
        node.index = position
        words.append(word)
    sentence = next(document.iterchildren("{*}sentence"), None)
    return tidy(Tree(root, words, id=None if sentence is None else sentence.get("sentid")))


def _leaf(element: Element) -> Node:
    get = element.get
    begin = get("begin", "")
    if not begin.isdecimal():
        raise Malformed(element.sourceline, f"the word {get('word')!r} has no position in `begin`")
    return Node(
        get("pt") or get("pos") or ABSENT,
        index=int(begin),
        function=optional(get("rel")),
        # Alpino joins the parts of most lemmas with an underscore, and of a few with a space.
        lemma=optional((get("lemma") or get("root", "")).replace(" ", "_")),
        morph=optional(get("postag")),
    )
