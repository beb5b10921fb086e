"""The attributes under `._`. They only read `doc.user_data`, and so need no model."""

from typing import Any

from spacy.tokens import Doc, Span, Token

from ...errors import AnnotationError
from ...parsing.pieces import join
from ...treebanks.schemes.arcs import conventional_dependencies
from ...trees import ROOT, Tree
from ...trees.dependencies import Dependency
from ...trees.records import decode
from .anchors import Anchored, clear, load_all, load_around, replace, store, words_of
from .constituent import Constituent, constituent, parent_of
from .lemmas import add_lemmas, with_lemmas


def get_constituents(doc: Doc) -> list[Constituent]:
    return [
        constituent(doc, anchored, node)
        for anchored in load_all(doc)
        for node in anchored.tree.phrases()
    ]


def get_trees(doc: Doc) -> list[Tree]:
    return _copies(doc, load_all(doc))


def _copies(doc: Doc, found: list[Anchored]) -> list[Tree]:
    sentences = [(decode(each.record, each.words), each.tokens) for each in found]
    add_lemmas(doc, sentences)
    return [tree for tree, _ in sentences]


def get_trees_json(doc: Doc) -> list[dict[str, Any]]:
    """Each tree's `to_dict`, with the characters of its sentence as `start` and `end`."""
    found = load_all(doc)
    return [
        {"start": doc[each.tokens[0]].idx, "end": each.key[2] + each.offsets[-1]} | tree.to_dict()
        for each, tree in zip(found, _copies(doc, found), strict=True)
    ]


def set_trees_json(doc: Doc, sentences: list[dict[str, Any]]) -> None:
    spans = [doc.char_span(each.get("start", -1), each.get("end", -1)) for each in sentences]
    trees = list(map(Tree.from_dict, sentences))
    for number, (span, tree) in enumerate(zip(spans, trees, strict=True), 1):
        if span is None or [word.text for word in words_of(span)] != tree.words:
            raise AnnotationError(f"Tree {number} does not fit the Doc from its `start` to `end`.")
    clear(doc)
    for span, tree in zip(filter(None, spans), trees, strict=True):
        store(span, tree)


def get_dependencies(doc: Doc) -> list[Dependency]:
    found = {}
    for anchored in load_all(doc):
        tokens = anchored.tokens
        for head, dependent, label in conventional_dependencies(anchored.tree):
            found[tokens[dependent]] = Dependency(tokens[head], tokens[dependent], label)
    if len(found) < len(doc):
        for sentence in doc.sents if doc.has_annotation("SENT_START") else [doc[:]]:
            # White space hangs from the word before it, or else from the first.
            word = next((token.i for token in sentence if token.i in found), sentence.start)
            for index in range(sentence.start, sentence.end):
                if index in found:
                    word = index
                else:
                    found[index] = Dependency(word, index, ROOT if word == index else "dep")
    return [found[index] for index in range(len(doc))]


def get_tree(span: Span) -> Tree | None:
    """The tree of a sentence, or `None` for one that is all white space."""
    words = words_of(span)
    if not words:
        return None
    found = [load_around(words[0])]
    indices = [word.i for word in words]
    # A token that was merged across a boundary has made one sentence of two.
    while (n := sum(len(each.tokens) for each in found)) < len(words) and not words[
        n
    ].is_sent_start:
        found.append(load_around(words[n]))
    if [token for each in found for token in each.tokens] != indices:
        raise AnnotationError(
            f"{span.text!r} is not a sentence that was parsed, and so has no tree. "
            "Use doc._.trees or token._.constituent."
        )
    trees = [decode(each.record, each.words) for each in found]
    return with_lemmas(join(trees) if len(trees) > 1 else trees[0], words)


def get_constituent(token: Token) -> Constituent | None:
    if token.is_space:
        return None
    anchored = load_around(token)
    return parent_of(token.doc, anchored, anchored.leaves[token.i])


def register_if_free(owner: type[Doc | Span | Token], name: str, **accessors: Any) -> None:
    if not owner.has_extension(name):
        owner.set_extension(name, **accessors)


def register_extensions() -> None:
    register_if_free(Doc, "constituents", getter=get_constituents)
    register_if_free(Doc, "trees", getter=get_trees)
    register_if_free(Doc, "disco_json", getter=get_trees_json, setter=set_trees_json)
    register_if_free(Doc, "dependencies", getter=get_dependencies)
    register_if_free(Span, "tree", getter=get_tree, setter=replace)
    register_if_free(Token, "constituent", getter=get_constituent)
