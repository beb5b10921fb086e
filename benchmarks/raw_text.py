"""How much accuracy is lost between gold tokens and raw text.

    python benchmarks/raw_text.py training/alpino/model-best corpus/alpino/dev.spacy

Alpino and PCC keep no raw text, so it is made by closing up the spaces around punctuation.
"""

from collections.abc import Callable, Iterator
from pathlib import Path

import spacy
import typer
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from spacy_disco.pipeline.corpus import read_corpus, sentence_doc, tree_to_doc
from spacy_disco.pipeline.loading import load_pipeline

OPENING = {"(", "[", "``", "„"}
CLOSING = {".", ",", ":", ";", "!", "?", "...", ")", "]", "''"}
QUOTES = {'"', "'"}
PARAGRAPH = 5
"""Sentences in a text whose boundaries the parser has to find."""


def detokenize(words: list[str]) -> str:
    text, is_glued, in_quote = "", True, False
    for word in words:
        opens, closes = word in OPENING, word in CLOSING
        if word in QUOTES:
            opens, closes, in_quote = not in_quote, in_quote, not in_quote
        text += word if is_glued or closes else " " + word
        is_glued = opens
    return text


def words_of(doc: Doc) -> list[str]:
    return [token.text for token in doc]


def examples(nlp: Language, gold: list[Doc], tokenize: Callable[[str], Doc]) -> Iterator[Example]:
    """One sentence each, so that only the tokens differ from the gold ones."""
    for reference in gold:
        words = words_of(tokenize(detokenize(words_of(reference))))
        yield Example(sentence_doc(nlp.vocab, words), reference)


def paragraphs(nlp: Language, gold: list[Doc]) -> Iterator[Example]:
    for start in range(0, len(gold), PARAGRAPH):
        docs = gold[start : start + PARAGRAPH]
        text = " ".join(detokenize(words_of(doc)) for doc in docs)
        yield Example(nlp.make_doc(text), Doc.from_docs(docs))


def main(model: str, treebank: Path) -> None:
    nlp = load_pipeline(model)
    gold = [tree_to_doc(nlp.vocab, tree) for tree in read_corpus(treebank)]
    inputs = {
        "gold tokens": (Example(sentence_doc(nlp.vocab, words_of(d)), d) for d in gold),
        "spaCy's tokenizer": examples(nlp, gold, spacy.blank(nlp.lang or "xx").tokenizer),
        "adapted tokenizer": examples(nlp, gold, nlp.tokenizer),
        f"adapted, {PARAGRAPH} sentences a text": paragraphs(nlp, gold),
    }
    print("| Input | Texts with other tokens | F1 | Disc. F1 |\n| --- | --- | --- | --- |")
    for name, stream in inputs.items():
        batch = list(stream)
        others = sum(words_of(example.x) != words_of(example.y) for example in batch)
        scores = nlp.evaluate(batch)
        f1, disc_f1 = (100 * scores[key] for key in ("const_f", "const_disc_f"))
        print(f"| {name} | {others} of {len(batch)} | {f1:.2f} | {disc_f1:.2f} |")


if __name__ == "__main__":
    typer.run(main)
