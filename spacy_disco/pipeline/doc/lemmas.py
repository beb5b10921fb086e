"""The lemmas and morphology of a Doc's tokens, on the leaves of its trees.

They are added when a tree is read, and are not stored with it. So parsing pays nothing for them,
and a lemmatizer may come after the parser.
"""

from collections.abc import Iterable, Sequence

from spacy.attrs import LEMMA, MORPH
from spacy.tokens import Doc, Token

from ...trees import Tree

_NO_FEATURES = "_"
"""What spaCy stores for a word that was analysed and has none."""

Hashes = Sequence[int]
"""Those of a token's lemma and morphology, or 0."""


def with_lemmas(tree: Tree, words: Sequence[Token]) -> Tree:
    """For one sentence of a long Doc, which would be slow to read whole. It works in place."""
    hashes = [(word.lemma, word.morph.key) for word in words]  # type: ignore[attr-defined]
    _fill(tree, hashes, words[0].doc)
    return tree


def add_lemmas(doc: Doc, sentences: Iterable[tuple[Tree, Sequence[int]]]) -> None:
    """For many trees, each with the indices of its tokens."""
    rows = doc.to_array([LEMMA, MORPH])
    if rows.any():
        hashes = rows.tolist()
        for tree, tokens in sentences:
            _fill(tree, [hashes[token] for token in tokens], doc)


def _fill(tree: Tree, hashes: Sequence[Hashes], doc: Doc) -> None:
    """A leaf keeps what it has, as that is from a treebank or from whoever assigned the tree."""
    strings = doc.vocab.strings
    for each in (tree, *tree.alternatives):
        for leaf, (lemma, morph) in zip(each.leaves, hashes, strict=True):
            if lemma and leaf.lemma is None:
                leaf.lemma = strings[lemma]
            if morph and leaf.morph is None and strings[morph] != _NO_FEATURES:
                leaf.morph = strings[morph]
