"""Reading from a Doc all that the pipeline knows of a sentence."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from ...errors import AnnotationError
from ...parsing.input.quotes import Quotes
from ...parsing.input.scores import Phrase
from ...parsing.input.trust import Trust
from ...scorers.base import Dependencies, Evidence
from ...scorers.dependencies.weighting import WeightedScorer
from ..doc.words import DocColumns, Words
from ..model import ParserModel
from ..settings import ComponentSettings
from .constraints import CallConstraints, DocConstraints, Item, KnownLabels
from .hyphens import Hyphenated, keeps_hyphens

_SMALL_TREEBANK = 25_000
"""In words. The lexicon of a smaller one, or of a starter, knows less than any tagger."""


class Reading(NamedTuple):
    """A sentence as the scorers get it, and what takes its tree back to the Doc's tokens."""

    evidence: Evidence
    hyphenated: Hyphenated | None = None
    has_all_constraints: bool = True

    def finish(self, record: dict[str, Any]) -> dict[str, Any]:
        if self.hyphenated:
            record = self.hyphenated.split(record)
        if not self.has_all_constraints:
            for each in (record, *record.get("alternatives", ())):
                each["status"] = "unconstrained"
        return record


class EvidenceReader:
    """Takes as much of a Doc as the settings say, and spells it as the grammar's treebank does."""

    def __init__(
        self,
        model: ParserModel,
        settings: ComponentSettings,
        dependency_scorer: WeightedScorer | None,
    ) -> None:
        grammar = model.grammar
        self._settings, self._dependency_scorer = settings, dependency_scorer
        self._labels, self._quotes = KnownLabels.of(grammar), Quotes.of(grammar)
        self._is_small = model.is_starter or grammar.lexicon.known.counts.sum() < _SMALL_TREEBANK
        self._takes_pos = grammar.settings.scheme == "universal"
        may_join = settings.tags != "doc" and model.network is None
        self._joins_hyphens = may_join and keeps_hyphens(grammar)

    def read(self, columns: DocColumns, sentences: Iterable[Words]) -> Iterator[Reading]:
        key = self._settings.constraints
        spans = None if key is None else DocConstraints(columns.doc, key, self._labels)
        for words in sentences:
            constraints, is_all = spans.of(words) if spans else ({}, True)
            yield self._read(columns, words, constraints, is_all)

    def read_with(
        self, columns: DocColumns, words: Words, require: Iterable[Item], forbid: Iterable[Item]
    ) -> Reading:
        standing: Mapping[Phrase, bool] = {}
        if self._settings.constraints is not None:
            spans = DocConstraints(columns.doc, self._settings.constraints, self._labels)
            standing, _ = spans.of(words)
        call = CallConstraints(words, self._tags(columns, words), self._labels)
        return self._read(columns, words, call.of(require, forbid, standing), True)

    def _read(
        self, columns: DocColumns, words: Words, constraints: Mapping[Phrase, bool], is_all: bool
    ) -> Reading:
        tags, parse = self._tags(columns, words), None
        if self._dependency_scorer:
            parse = Dependencies(words.texts, *columns.arcs(words))
        texts, quote_tags = self._quotes(words.texts, words.offsets)
        trust = "preferred" if quote_tags and not tags else self._trust(texts)
        evidence = Evidence(
            texts, tags or quote_tags, trust, parse, constraints, columns.doc, words.tokens
        )
        if not (self._joins_hyphens and "-" in texts):
            return Reading(evidence, None, is_all)
        hyphenated = Hyphenated(evidence, words.offsets)
        return Reading(hyphenated.joined(), hyphenated, is_all)

    def _tags(self, columns: DocColumns, words: Words) -> list[str] | None:
        tags = None if self._settings.tags == "lexicon" else columns.tags(words, self._takes_pos)
        if self._settings.tags == "doc" and tags is None:
            raise AnnotationError(
                "disco_parser has tags='doc', but this Doc has no tags. Put a tagger before it, "
                "or set tags='auto'."
            )
        return tags

    def _trust(self, words: list[str]) -> Trust:
        if self._settings.tags == "doc":
            return "binding"
        if self._dependency_scorer and (trust := self._dependency_scorer.trust_for(words)):
            return trust
        return "likely" if self._is_small else "doubtful"
