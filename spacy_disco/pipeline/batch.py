"""Parsing a corpus with a pipeline: passages of text or of given words, or trees."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, islice, tee
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc

from ..errors import TreebankError
from ..evaluation import evaluate
from ..treebanks import resolve_traces
from ..treebanks.schemes.traces import TRACE_TYPES
from ..treebanks.texts.passages import Passage, Word
from ..trees import ROOT, Node, Tree
from .corpus import sentence_doc
from .cutting import LONGEST, cut_passage
from .doc.extensions import get_trees
from .loading import parser_of

_BATCH_SIZE = 256
# spaCy's own parser needs memory for all the words of a batch at once.
_BATCH_CHARACTERS = LONGEST


def parse_passages(
    nlp: Language, passages: Iterable[Passage], is_pipe: bool = False
) -> Iterator[Tree]:
    """A tree for each sentence. An empty passage gives a tree without words, to keep the count."""
    pieces = (piece for passage in passages for piece in cut_passage(nlp, passage))
    number = 0
    for batch in _batches(pieces, is_pipe):
        for passage, trees in zip(batch, _parse(nlp, batch), strict=True):
            if passage.start == 0:
                number = 0
            for tree in trees:
                number += 1
                tree.id = passage.id
                if passage.id and passage.words is None:
                    tree.id = f"{passage.id}-{number}"
                yield tree


def reparse(nlp: Language, trees: Iterable[Tree], gold_tags: bool = False) -> Iterator[Tree]:
    """Parse the words of each tree, as one sentence."""
    originals, sources = tee(resolve_traces(tree.copy()) for tree in trees)
    passages = (_passage_of(tree, gold_tags) for tree in sources)
    parses = (trees for batch in _batches(passages, False) for trees in _parse(nlp, batch))
    for original, (tree, *others) in zip(originals, parses, strict=True):
        if others or tree.words != original.words:
            name = original.id or " ".join(original.words)
            raise TreebankError(f"sentence {name!r}: the pipeline changed its tokens or split it")
        tree.id, tree.spellings = original.id, original.spellings
        for each in (tree, *tree.alternatives):
            each.source, each.conllu = original.source, original.conllu
        yield tree


def _passage_of(tree: Tree, with_tags: bool) -> Passage:
    """A treebank has no text, so its words count as having a space between them."""
    offsets = tree.offsets if len(tree.offsets) == len(tree) else _spaced(tree.words)
    tags = tree.tags if with_tags else [None] * len(tree)
    columns = zip(tree.words, offsets, tags, strict=True)
    words = [Word(text, start, end, tag) for text, (start, end), tag in columns]
    return Passage("", "", 0, words=words)


def _batches(passages: Iterable[Passage], is_pipe: bool) -> Iterator[list[Passage]]:
    """Whoever writes to a pipe may want an answer before sending more."""
    batch: list[Passage] = []
    size = 0
    for passage in passages:
        if batch and size + len(passage.text) > _BATCH_CHARACTERS:
            yield batch
            batch, size = [], 0
        batch.append(passage)
        size += len(passage.text)
        if len(batch) == _BATCH_SIZE or (is_pipe and passage.ends_block):
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _parse(nlp: Language, batch: list[Passage]) -> list[list[Tree]]:
    # Outside a zone, spaCy would keep every word that it has ever seen.
    with nlp.memory_zone():
        docs = nlp.pipe((_doc(nlp, passage) for passage in batch), batch_size=_BATCH_SIZE)
        return [_trees(doc, passage) for doc, passage in zip(docs, batch, strict=True)]


def _doc(nlp: Language, passage: Passage) -> Doc:
    if passage.words is None:
        return nlp.tokenizer(passage.text.strip())
    tags = [word.tag for word in passage.words if word.tag]
    doc = sentence_doc(nlp.vocab, [word.text for word in passage.words], tags or None)
    for token, word in zip(doc, passage.words, strict=True):
        if word.pos:
            token.pos_ = word.pos
    return doc


def _trees(doc: Doc, passage: Passage) -> list[Tree]:
    """The Doc's trees, each with its place in the input."""
    trees = get_trees(doc)
    offsets = iter(_offsets(doc, passage))
    for tree in trees:
        own = list(islice(offsets, len(tree)))
        for each in (tree, *tree.alternatives):
            each.source, each.offsets = passage.source, own
            each.conllu = passage.conllu
            _keep_annotation(each, passage.words or ())
    return trees or [Tree(Node(ROOT), [], source=passage.source)]


def _offsets(doc: Doc, passage: Passage) -> list[tuple[int, int]]:
    """Where the Doc's words are in the passage's own text."""
    rows: list[Any] = doc.to_array(["IDX", "LENGTH", "IS_SPACE"]).reshape(-1, 3).tolist()
    in_doc = [(start, start + length) for start, length, is_space in rows if not is_space]
    if passage.words is None:
        indent = passage.start + len(passage.text) - len(passage.text.lstrip())
        return [(start + indent, end + indent) for start, end in in_doc]
    given = _spaced([word.text for word in passage.words])
    if in_doc == given:
        return [(word.start, word.end) for word in passage.words]
    # The pipeline has merged or split some of the words that it was given.
    starts, words = [start for start, _ in given], passage.words

    def in_text(character: int) -> int:
        place = bisect_right(starts, character) - 1
        return min(words[place].start + character - starts[place], words[place].end)

    return [(in_text(start), in_text(end)) for start, end in in_doc]


def _spaced(words: Sequence[str]) -> list[tuple[int, int]]:
    """The offsets of words with a space between each two."""
    starts = accumulate((len(word) + 1 for word in words), initial=0)
    return [(start, start + len(word)) for start, word in zip(starts, words, strict=False)]


def _keep_annotation(tree: Tree, words: Sequence[Word]) -> None:
    """The input's own lemmas and morphology go before the pipeline's guesses."""
    if len(words) == len(tree) and any(word.lemma or word.morph for word in words):
        for leaf, word in zip(tree.leaves, words, strict=True):
            leaf.lemma, leaf.morph = word.lemma or leaf.lemma, word.morph or leaf.morph


def reattached_by(nlp: Language) -> tuple[str, ...]:
    """The types of trace that the parser was trained to reattach, as its gold trees must be."""
    parser = parser_of(nlp)
    return TRACE_TYPES if parser.is_projection else parser.grammar.settings.reattach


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
