"""Parsing a sentence with all that the pipeline knows of it: tags, dependencies, span scores."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ...errors import AnnotationError
from ...parsing.input.quotes import Quotes
from ...parsing.parser import Parser, Request
from ...parsing.pruning.required import RequiredSpan
from ...parsing.pruning.span_scores import SpanScores, blend
from ...scorers.dependencies.scorer import DependencyParse
from ..dependency_scoring import Learned
from ..doc.words import DocColumns, Words
from ..mixing import say_for, trust_in_tags
from ..settings import ComponentSettings
from .constraints import DocConstraints
from .hyphens import Hyphenated, keeps_hyphens


class Evidence(NamedTuple):
    """What was read of a sentence. It refers to no Doc, so any thread may parse it."""

    words: list[str]
    tags: list[str] | None
    dependencies: DependencyParse | None
    hyphenated: Hyphenated | None
    required: Sequence[RequiredSpan]
    of_quotes: bool
    """Whether the tags are only those that quotation marks get from their place."""


class EvidenceParser:
    """A `Parser` that takes the evidence as the settings say."""

    def __init__(
        self,
        parser: Parser,
        settings: ComponentSettings,
        is_starter: bool,
        has_network: bool,
        learned: Learned | None,
    ) -> None:
        self.parser, self._is_starter, self._learned = parser, is_starter, learned
        self._tags, self._constraints = settings.tags, settings.constraints
        self._trust, self._quotes = trust_in_tags(parser.grammar), Quotes.of(parser.grammar)
        may_join = settings.tags != "doc" and not has_network
        self._joins_hyphens = may_join and keeps_hyphens(parser.grammar)

    def read(self, columns: DocColumns, sentences: Iterable[Words]) -> Iterator[Evidence]:
        key = self._constraints
        constraints = None if key is None else DocConstraints(columns.doc, key)
        for words in sentences:
            yield self._read(columns, words, constraints.of(words) if constraints else ())

    def _read(
        self, columns: DocColumns, words: Words, required: Sequence[RequiredSpan]
    ) -> Evidence:
        tags = None if self._tags == "lexicon" else columns.tags(words)
        if self._tags == "doc" and tags is None:
            raise AnnotationError(
                "disco_parser has tags='doc', but this Doc has no tags. Put a tagger before it, "
                "or set tags='auto'."
            )
        parse = DependencyParse(words.texts, *columns.arcs(words)) if self._learned else None
        texts, quote_tags = self._quotes(words.texts, words.offsets)
        tags, of_quotes = tags or quote_tags, bool(quote_tags and not tags)
        if not (self._joins_hyphens and "-" in texts):
            return Evidence(texts, tags, parse, None, required, of_quotes)
        edges = {edge for span in required for edge in (span.start, span.end)}
        whole = Hyphenated(words._replace(texts=texts), tags, edges)
        parse = parse and whole.joined(parse)
        return Evidence(
            whole.words, whole.tags, parse, whole, list(map(whole.moved, required)), of_quotes
        )

    def parse(
        self, sentences: Sequence[Evidence], network: Sequence[Sequence[SpanScores]]
    ) -> list[dict[str, Any]]:
        """The record of each tree. `network` has its scores for the pieces of each sentence."""
        records = self.parser.records(list(map(self._request, sentences, network)))
        return [
            sentence.hyphenated.split(record) if sentence.hyphenated else record
            for sentence, record in zip(sentences, records, strict=True)
        ]

    def _request(self, sentence: Evidence, scores: Sequence[SpanScores]) -> Request:
        trust = self._trust
        if self._learned and sentence.dependencies:
            say = say_for(sentence.words, self._learned, self._is_starter, self.parser.settings)
            pieces = map(sentence.dependencies.piece, self.parser.pieces(sentence.words))
            own = [self._learned.scorer.scores(piece, say.dependencies) for piece in pieces]
            mixed = [blend(*both, say.beside_network) for both in zip(scores, own, strict=False)]
            trust, scores = "likely" if say.is_foreign else trust, mixed or own
        is_binding = self._tags == "doc"
        trust = "binding" if is_binding else "preferred" if sentence.of_quotes else trust
        return Request(sentence.words, sentence.tags, is_binding, scores, trust, sentence.required)
