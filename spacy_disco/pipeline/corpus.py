"""Treebanks as Docs and Examples, and `.spacy` corpora."""

import zlib
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from importlib.util import find_spec
from itertools import chain, islice
from pathlib import Path

import spacy
from spacy.language import Language
from spacy.tokens import Doc, DocBin
from spacy.training import Example
from spacy.vocab import Vocab

from ..errors import AnnotationError, SettingsError, TreebankError
from ..treebanks import read_treebank, resolve_traces
from ..treebanks.io.files import find_docbins
from ..treebanks.schemes.features import is_universal
from ..treebanks.schemes.heads import with_heads
from ..treebanks.schemes.labels import PENN, SCHEMES, UNIVERSAL, detect_scheme
from ..treebanks.schemes.traces import TRACE_TYPES
from ..treebanks.schemes.universal.words import TAGS
from ..trees import Tree
from ..trees.heads import HeadRules
from .doc.anchors import load_stored, store
from .doc.extensions import get_trees

__all__ = [
    "TreebankCorpus",
    "blank",
    "gold_trees",
    "read_corpus",
    "read_docbin",
    "sentence_doc",
    "tree_to_doc",
    "write_docbin",
]

_ANY_SCHEME = HeadRules(
    [function for scheme in SCHEMES.values() for function in scheme.head_functions if function],
    [label for scheme in SCHEMES.values() for label in scheme.head_labels],
)


def sentence_doc(vocab: Vocab, words: list[str], tags: list[str] | None = None) -> Doc:
    """A Doc that is one sentence, whatever punctuation it has inside.

    Args:
        vocab: That of the pipeline which is to parse it.
        words: Its tokens.
        tags: A part of speech for each.

    Examples:
        >>> len(nlp(sentence_doc(nlp.vocab, ["Ja", "!", "Gut", "."]))._.trees)
        1
    """
    starts: list[bool | int | None] = [index == 0 for index in range(len(words))]
    spaces = [index + 1 < len(words) for index in range(len(words))]
    return Doc(vocab, words=words, spaces=spaces, sent_starts=starts, tags=tags)


def tree_to_doc(vocab: Vocab, tree: Tree) -> Doc:
    """A Doc with the tree, and with its tags and lemmas for other components to learn.

    The tokens get the morphology too, if it is in spaCy's notation.

    Args:
        vocab: That of the pipeline which is to learn from it.
        tree: A tree whose traces are resolved.

    Examples:
        >>> tree_to_doc(nlp.vocab, next(read_treebank("starter:de")))._.constituents[1]
        Constituent(VP, 'Die Versicherung ... sparen')
    """
    doc = sentence_doc(vocab, tree.words, tree.tags)
    has_upos = TAGS.issuperset(tree.tags) and detect_scheme([tree]) is UNIVERSAL
    for token, leaf in zip(doc, tree.leaves, strict=True):
        if has_upos:
            token.pos_ = leaf.label
        if leaf.lemma:
            token.lemma_ = leaf.lemma
        if is_universal(leaf.morph):
            token.set_morph(leaf.morph)  # type: ignore[attr-defined]
    has_heads = any(child.is_head for child in tree.root.children)
    try:
        store(doc[:], tree if has_heads else _with_heads(tree))
    except AnnotationError:
        raise TreebankError(
            f"sentence {tree.id or doc.text!r}: a word that is all white space cannot be a token"
        ) from None
    return doc


def _with_heads(tree: Tree) -> Tree:
    """One short sentence may not show its scheme by its labels, and yet name its heads."""
    is_named = any(node.function in _ANY_SCHEME.functions for node in tree.root.walk())
    if is_named and detect_scheme([tree]) not in (PENN, UNIVERSAL):
        return _ANY_SCHEME.mark(tree.copy())
    return with_heads(tree)


def gold_trees(examples: Iterable[Example]) -> list[Tree]:
    """The trees to learn from; none for the example that a bare `nlp.initialize()` makes up."""
    trees, is_made_up = [], True
    for example in examples:
        trees += [anchored.tree for anchored in load_stored(example.reference)]
        is_made_up = is_made_up and example.reference.text == "x y z "
    if not (trees or is_made_up):
        raise AnnotationError(
            "None of the training examples has a tree. Make the corpus with `spacy-disco "
            "convert --to spacy`, and read it with spacy_disco.Corpus.v1: spaCy's own reader "
            "drops the trees when max_length or gold_preproc is set."
        )
    return trees


def write_docbin(trees: Iterable[Tree], path: Path, lang: str = "xx") -> None:
    vocab = blank(lang).vocab
    docs = (tree_to_doc(vocab, tree) for tree in trees if tree.words)
    DocBin(docs=docs, store_user_data=True).to_disk(path)


def read_docbin(path: Path) -> Iterator[Tree]:
    try:
        docs = DocBin(store_user_data=True).from_disk(path).get_docs(spacy.blank("xx").vocab)
    except (ValueError, KeyError, TypeError, zlib.error):
        raise TreebankError(f"{path}: not a .spacy corpus, or a damaged one") from None
    for number, doc in enumerate(docs, 1):
        try:
            yield from get_trees(doc)
        except AnnotationError as error:
            raise TreebankError(f"{path}, Doc {number}: {error}") from None


def blank(lang: str) -> Language:
    try:
        return spacy.blank(lang)
    except ImportError as error:
        if "[E048]" in str(error) and not (lang.isidentifier() and find_spec(f"spacy.lang.{lang}")):
            raise SettingsError(
                f"spaCy has no language {lang!r}. Use a code such as nl, or xx."
            ) from None
        cause = " ".join(str(error).split())
        raise SettingsError(f"The language {lang!r} needs another package. {cause}") from error


def read_corpus(path: Path | None, reattach: Collection[str] = TRACE_TYPES) -> Iterator[Tree]:
    """The trees, with traces resolved, of the treebank or `.spacy` corpus that a config names."""
    if path is None:
        raise SettingsError("The corpus has no path. Set --paths.train and --paths.dev.")
    corpora = find_docbins(path, may_mix=True)
    trees = chain.from_iterable(map(read_docbin, corpora)) if corpora else read_treebank(path)
    return (resolve_traces(tree, reattach) for tree in trees if tree.words)


@dataclass(frozen=True)
class TreebankCorpus:
    """Examples with gold tokens. spaCy's own reader loses the trees when it splits a Doc."""

    path: Path | None
    max_length: int
    limit: int
    gold_tags: bool
    reattach: Collection[str] = TRACE_TYPES

    def __call__(self, nlp: Language) -> Iterator[Example]:
        corpus = read_corpus(self.path, self.reattach)
        trees = (t for t in corpus if len(t) <= (self.max_length or len(t)))
        for tree in islice(trees, self.limit or None):
            predicted = sentence_doc(nlp.vocab, tree.words, tree.tags if self.gold_tags else None)
            yield Example(predicted, tree_to_doc(nlp.vocab, tree))
