"""What `predict` gives for a Doc, and how that is stored."""

from collections import UserList
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from spacy.tokens import Doc, Span, Token

from ..trees import Tree
from ..trees.records import decode
from .doc import anchors
from .doc.sentences import ensure_sentences
from .doc.words import Words

Analysis = tuple[Span, list[Token], Tree]
"""A sentence, its words and their tree."""


class Analyses(UserList[Analysis]):
    """Those of one Doc. Spans, Tokens and Trees are made only if someone looks at them."""

    parsed: tuple[Doc, list[Words], list[dict[str, Any]]]

    @classmethod
    def of(cls, doc: Doc, sentences: list[Words], records: list[dict[str, Any]]) -> "Analyses":
        analyses = cls.__new__(cls)
        analyses.parsed = doc, sentences, records
        return analyses

    @cached_property
    def data(self) -> list[Analysis]:  # type: ignore[override]
        doc, sentences, records = self.parsed
        return [
            (doc[slice(*words.bounds)], [doc[i] for i in words.tokens], decode(record, words.texts))
            for words, record in zip(sentences, records, strict=True)
        ]


def store(doc: Doc, analyses: Sequence[Analysis]) -> None:
    """Put them in place of any trees that the Doc has, with their sentences if it has none."""
    anchors.clear(doc)
    if isinstance(analyses, Analyses) and "data" not in vars(analyses):
        _, sentences, records = analyses.parsed
        ensure_sentences(doc, [words.bounds[0] for words in sentences])
        for words, record in zip(sentences, records, strict=True):
            anchors.store_record(doc, words, record)
    else:
        ensure_sentences(doc, [sentence.start for sentence, _, _ in analyses])
        for sentence, _, tree in analyses:
            anchors.store(doc[sentence.start : sentence.end], tree)
