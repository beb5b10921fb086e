"""Alpino XML, the format of the Alpino and Lassy treebanks.

Nesting gives the tree and `begin` the order of the words. A node that has nothing but an
`index` stands for the full node with that index, and becomes a secondary edge.
"""

import os
from collections.abc import Iterator
from functools import lru_cache

from ...trees import ROOT, Node, Tree
from .building import ABSENT, Malformed, Text, build_each, optional, tidy
from .markup import Element, elements

# One string serves many nodes, which saves memory and makes every later look-up quicker.
_shared = lru_cache(maxsize=1 << 17)(str)
_field = lru_cache(maxsize=1 << 17)(optional)


def read(text: Text) -> Iterator[Tree | Malformed]:
    stem, suffix = os.path.splitext(os.path.basename(text.name))
    for tree in build_each(_build, elements(text.blocks, "alpino_ds")):
        # Most files hold one sentence, which goes by the file's name.
        if isinstance(tree, Tree) and suffix == ".xml":
            tree.id = tree.id or stem or None
            stem = ""
        yield tree


def _build(document: Element) -> Tree:
    root = Node(ROOT)
    phrases = {document: root}
    leaves: dict[int, tuple[Node, str]] = {}
    indexed: dict[str, Node] = {}
    references = []
    for element in document.iter("{*}node"):
        parent = phrases.get(element.getparent())
        if parent is None:
            continue  # It is part of another layer, or of a word.
        # Names as bytes spare lxml from encoding them for each node.
        get = element.get
        word, relation, index = get(b"word"), get(b"rel"), get(b"index")
        if word:
            node = _leaf(element, word)
            if node.index in leaves:
                raise Malformed(element.sourceline, f"two words are at position {node.index}")
            leaves[node.index] = node, _shared(word)
        elif get(b"cat") or len(element):
            label = _shared(get(b"cat", ABSENT).upper())
            if parent is root and (label == "TOP" or (relation == "top" and label == ABSENT)):
                phrases[element] = root
                continue
            node = phrases[element] = Node(label)
        elif index:
            references.append((index, get(b"rel", ABSENT), parent))
            continue
        else:
            raise Malformed(element.sourceline, "a node has no word, no category and no index")
        node.function = _field(relation)
        parent.children.append(node)
        if index:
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
    return tidy(Tree(root, words, _sentence_id(document)))


def _leaf(element: Element, word: str) -> Node:
    get = element.get
    begin = get(b"begin", "")
    if not begin.isdecimal():
        raise Malformed(element.sourceline, f"the word {word!r} has no position in `begin`")
    leaf = Node(_shared(get(b"pt") or get(b"pos") or ABSENT), [], int(begin))
    # Alpino joins the parts of most lemmas with an underscore, and of a few with a space.
    lemma = get(b"lemma") or get(b"root", "")
    leaf.lemma = _field(lemma.replace(" ", "_"))
    leaf.morph = _field(get(b"postag"))
    return leaf


def _sentence_id(document: Element) -> str | None:
    sentence = next(document.iterchildren("{*}sentence"), None)
    if sentence is not None and sentence.get("sentid"):
        return sentence.get("sentid")
    return document.get("id")
