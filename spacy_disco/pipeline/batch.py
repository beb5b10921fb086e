"""Parsing a corpus with a pipeline: lines of text, tokens or tagged tokens, or trees."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice, tee
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc

from ..errors import TreebankError
from ..evaluation import evaluate
from ..treebanks import resolve_traces
from ..treebanks.schemes.traces import TRACE_TYPES
from ..trees import ROOT, Node, Tree
from .corpus import sentence_doc
from .doc.extensions import get_trees
from .loading import parser_of

_BATCH_SIZE = 256


def _text(nlp: Language, line: str) -> Doc:
    # spaCy's limit is there for the memory of its own parser.
    return nlp.tokenizer(line.strip())


def _tokens(nlp: Language, line: str) -> Doc:
    return sentence_doc(nlp.vocab, _split(line))


def _tagged(nlp: Language, line: str) -> Doc:
    parts = [token.rpartition("/") for token in _split(line)]
    for word, slash, tag in parts:
        if not (word.strip() and tag):
            raise TreebankError(f"expected word/TAG, found {word + slash + tag!r}")
    return sentence_doc(nlp.vocab, [word for word, _, _ in parts], [tag for _, _, tag in parts])


def _split(line: str) -> list[str]:
    """A no-break space is no separator."""
    return [token for token in line.replace("\t", " ").split(" ") if token.strip()]


_LINE_READERS: dict[str, Callable[[Language, str], Doc]] = {
    "text": _text,
    "tokens": _tokens,
    "tagged": _tagged,
}


def _parse(nlp: Language, docs: Iterator[Doc]) -> Iterator[list[Tree]]:
    """The trees of each Doc. The Docs must be made as they are asked for."""
    while True:
        # Outside a zone, spaCy would keep every word that it has ever seen.
        with nlp.memory_zone():
            parsed = nlp.pipe(islice(docs, _BATCH_SIZE), batch_size=_BATCH_SIZE)
            batch = [get_trees(doc) or [Tree(Node(ROOT), [])] for doc in parsed]
        if not batch:
            return
        yield from batch


def parse_lines(nlp: Language, lines: Iterable[str], kind: str, name: str) -> Iterator[Tree]:
    """A tree for each sentence. An empty line gives a tree without words, to keep the count."""

    def docs() -> Iterator[Doc]:
        for number, line in enumerate(lines, 1):
            try:
                yield _LINE_READERS[kind](nlp, line)
            except TreebankError as error:
                raise TreebankError(f"{name}, line {number}: {error}") from None

    for trees in _parse(nlp, docs()):
        yield from trees


def reparse(nlp: Language, trees: Iterable[Tree], gold_tags: bool = False) -> Iterator[Tree]:
    """Parse the words of each tree, as one sentence."""
    originals, sources = tee(resolve_traces(tree.copy()) for tree in trees)
    docs = (sentence_doc(nlp.vocab, t.words, t.tags if gold_tags else None) for t in sources)
    for original, (tree, *others) in zip(originals, _parse(nlp, docs), strict=True):
        if others or tree.words != original.words:
            name = original.id or " ".join(original.words)
            raise TreebankError(f"sentence {name!r}: the pipeline changed its tokens or split it")
        tree.id, tree.spellings = original.id, original.spellings
        yield tree


def reattached_by(nlp: Language) -> tuple[str, ...]:
    """The types of trace that the parser was trained to reattach, as its gold trees must be."""
    grammar = parser_of(nlp).grammar
    return grammar.settings.reattach if grammar else TRACE_TYPES


def as_parsed_by(nlp: Language, gold: Iterable[Tree]) -> list[Tree]:
    """Copies of gold trees, in the shape that this pipeline gives its own."""
    trees = [resolve_traces(tree.copy(), reattached_by(nlp)) for tree in gold]
    if parser_of(nlp).cfg.get("continuous"):
        return [tree.continuous() for tree in trees]
    return trees


def score_pipeline(nlp: Language, gold: Iterable[Tree], parsed: Iterable[Tree]) -> dict[str, Any]:
    """Score its parses of the gold tokens, and keep the result in its meta data."""
    scores = evaluate(as_parsed_by(nlp, gold), parsed, reattach=reattached_by(nlp))
    names = {"f": "f1", "p": "precision", "r": "recall", "disc_f": "disc_f1", "exact": "exact"}
    nlp.meta["performance"] = {f"const_{key}": scores[name] / 100 for key, name in names.items()}
    return scores
