"""Parsing a batch of Docs, a few hundred words to a thread at a time."""

from collections import UserList, deque
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from itertools import chain, groupby, islice, repeat
from operator import itemgetter
from typing import Any

from spacy.tokens import Doc, Span, Token

from .._util.threads import in_threads
from ..parsing.pruning.span_scores import SpanScores
from ..trees import Tree
from ..trees.records import decode
from .calibration import Calibration
from .doc import anchors
from .doc.sentences import ensure_sentences
from .doc.words import DocColumns, Words
from .inputs.evidence import Evidence, EvidenceParser
from .span_scoring import SpanScoring

Analysis = tuple[Span, list[Token], Tree]
"""A sentence, its words and their tree."""

Network = Callable[[list[list[str]]], list[SpanScores]]

_WORDS_A_JOB = 300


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


def analyse(
    docs: Sequence[Doc],
    parser_for: Callable[[Doc], EvidenceParser],
    scoring: SpanScoring | None,
    calibration: Calibration | None,
    n_threads: int,
) -> Iterator[Analyses]:
    """Yield each Doc's as soon as it is parsed, while the threads go on with the next."""
    network = scoring.compiled() if scoring else None
    read = deque[list[Words]]()

    def sentences() -> Iterator[tuple[EvidenceParser, Evidence]]:
        for doc in docs:
            columns = DocColumns(doc)
            read.append(found := columns.sentences())
            if found:
                parser = parser_for(doc)
                yield from zip(repeat(parser), parser.read(columns, found))

    def jobs() -> Iterator[Callable[[], list[dict[str, Any]]]]:
        scores = _scores_by_thinc(docs, scoring) if scoring and not network else repeat(())
        for parser, some in _chunks(sentences()):
            yield partial(_parse, parser, some, network, list(islice(scores, len(some))))

    is_small = sum(map(len, docs)) <= _WORDS_A_JOB
    results = in_threads(jobs(), 1 if is_small else n_threads)
    records = deque[dict[str, Any]]()
    for doc in docs:
        while not read or len(records) < len(read[0]):
            parsed = next(results, [])
            records += map(calibration.apply, parsed) if calibration else parsed
        found = read.popleft()
        yield Analyses.of(doc, found, [records.popleft() for _ in found])


def _chunks(
    sentences: Iterator[tuple[EvidenceParser, Evidence]],
) -> Iterator[tuple[EvidenceParser, list[Evidence]]]:
    for parser, run in groupby(sentences, key=itemgetter(0)):
        chunk, size = [], 0
        for _, sentence in run:
            chunk.append(sentence)
            size += len(sentence.words)
            if size >= _WORDS_A_JOB:
                yield parser, chunk
                chunk, size = [], 0
        if chunk:
            yield parser, chunk


def _parse(
    parser: EvidenceParser,
    sentences: list[Evidence],
    network: Network | None,
    scores: Sequence[Sequence[SpanScores]],
) -> list[dict[str, Any]]:
    if network:
        pieces = [[s.words[piece] for piece in parser.parser.pieces(s.words)] for s in sentences]
        found = iter(network(list(chain.from_iterable(pieces))))
        scores = [list(islice(found, len(some))) for some in pieces]
    return parser.parse(sentences, scores)


def _scores_by_thinc(docs: Sequence[Doc], scoring: SpanScoring) -> Iterator[Sequence[SpanScores]]:
    """Another package's encoder needs the Docs, and so runs on the calling thread."""
    sentences = [
        (number, [doc[index] for index in words.tokens], words.texts)
        for number, doc in enumerate(docs)
        for words in DocColumns(doc).sentences()
    ]
    return scoring.scores(docs, sentences)
