"""The shapes of a leaf other than `(tag word)`.

Each function is shown every node of a tree, from the top down, and turns those of its shape into
plain leaves. A word without a bracket of its own comes as a leaf without a label.
"""

from collections.abc import Callable
from difflib import SequenceMatcher

from ....trees import Node
from ..building import ABSENT

Shape = Callable[[Node, list[str]], None]
"""Takes a node, and the words that the indices of leaves refer to, which it may add to."""


def spaced_word(node: Node, words: list[str]) -> None:
    """`(N học sinh)`"""
    if node.label and node.children and all(map(_is_bare, node.children)):
        _set_word(node, _text(node, words), words)


def word_and_lemma(node: Node, words: list[str]) -> None:
    """`(n Gatos gato)`. Further fields, such as a word sense, are kept as the morphology."""
    if node.label and len(node.children) > 1 and all(map(_is_bare, node.children)):
        word, node.lemma, *others = (words[child.index] for child in node.children)
        node.morph = "|".join(others) or None
        _set_word(node, word, words)


def word_and_notes(node: Node, words: list[str]) -> None:
    """`(no Uglur (lemma ugla))`. Other notes spell out an abbreviation or divide a compound."""
    parts = [words[child.index] for child in node.children if _is_bare(child)]
    notes = {child.label: child for child in node.children if not _is_bare(child)}
    if parts and all(label == "lemma" or label.startswith("exp_") for label in notes):
        node.lemma = _text(notes["lemma"], words) or None if "lemma" in notes else None
        _set_word(node, " ".join(parts), words)


def bracketed_word(node: Node, words: list[str]) -> None:
    """`(NN (burung hantu))`"""
    for child in list(node.children):
        if child.label and all(map(_is_bare, child.children)):
            word = f"{child.label} {_text(child, words)}".rstrip(" ")
            if len(node.children) == 1:
                _set_word(node, word, words)
            else:
                child.label = ABSENT
                _set_word(child, word, words)


def bare_punctuation(node: Node, words: list[str]) -> None:
    """`(.)`, which is its own tag."""
    if node.label and not (node.is_leaf or node.children or any(map(str.isalnum, node.label))):
        _set_word(node, node.label, words)


def punctuation_and_lemma(node: Node, words: list[str]) -> None:
    """`(. .-.)`, which some corpora have although their other words have no lemma."""
    if node.is_leaf and node.label and not any(map(str.isalnum, node.label)):
        text = words[node.index]
        mark = text[: len(text) // 2]
        if text == f"{mark}-{mark}" and mark.strip("-"):
            words[node.index] = node.lemma = mark


def untagged_word(node: Node, words: list[str]) -> None:
    """`(VP hoot (NP owls))`, in which every label is that of a phrase."""
    if _is_bare(node):
        node.label = ABSENT
    elif node.is_leaf:
        node.children, node.index = [Node(ABSENT, index=node.index)], -1


def split_lemma(text: str, separator: str) -> tuple[str, str | None]:
    """`Kettir-köttur`. Either may have the separator in it, so the most similar halves win."""
    cuts = [place for place in range(1, len(text) - 1) if text[place] == separator]
    if not cuts:
        return text, None

    def similarity(cut: int) -> tuple[float, int]:
        return SequenceMatcher(None, text[:cut].lower(), text[cut + 1 :].lower()).ratio(), cut

    cut = max(cuts, key=similarity) if cuts[1:] else cuts[0]
    return text[:cut], text[cut + 1 :]


def _is_bare(node: Node) -> bool:
    return node.is_leaf and not node.label


def _text(node: Node, words: list[str]) -> str:
    return " ".join(words[below.index] for below in node.walk() if below.is_leaf)


def _set_word(node: Node, word: str, words: list[str]) -> None:
    node.children, node.index = [], len(words)
    words.append(word)
