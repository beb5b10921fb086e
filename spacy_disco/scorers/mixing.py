"""The one place where the scorers' opinions meet, on their way to the engine."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, combinations, islice
from typing import Any, cast

import numpy as np

from ..errors import AnnotationError
from ..parsing.decoding.enforcing import counted_words
from ..parsing.input.scores import Constraint, Guidance, Mixing, PhraseScores, Scores, SpanScores
from ..parsing.parser import Parser, Request
from ..trees.tree import positions
from .base import Evidence, Scorer

WORDS_A_JOB = 300

Job = Callable[[], list[dict[str, Any]]]
"""Parses some sentences, and gives the record of each tree."""


class Combiner:
    """Asks each scorer, weighs what it says, and has the parser choose the trees.

    The parser must have been made for the `parts` of the first scorer that has any.
    """

    def __init__(self, parser: Parser, scorers: Sequence[Scorer]) -> None:
        self._parser = parser
        self._binding = [scorer for scorer in scorers if scorer.is_binding]
        self._advising = [scorer for scorer in scorers if not scorer.is_binding]
        settings = parser.settings
        self._default = Mixing(settings.scorer_power, settings.scorer_share)
        names = {"scorer_power": "power", "scorer_share": "share"}
        self._overrides = {
            field: getattr(settings, name)
            for name, field in names.items()
            if name in settings.model_fields_set
        }

    def jobs(self, sentences: Iterable[Evidence]) -> Iterator[Job]:
        """Each has a few hundred words, and may run on any thread."""
        early: dict[int, Iterator[Scores | None]] = {}  # By `id`, as a dataclass has no hash.
        for scorer in (*self._binding, *self._advising):
            if scorer.needs_docs:
                sentences = list(sentences)
                early[id(scorer)] = iter(scorer.score(self._input_for(scorer, sentences)))
        for some in _chunks(sentences):
            scored = {
                id(scorer): list(islice(early[id(scorer)], len(self._input_for(scorer, some))))
                for scorer in (*self._binding, *self._advising)
                if scorer.needs_docs
            }
            yield partial(self._parse, some, scored)

    def _input_for(self, scorer: Scorer, sentences: Sequence[Evidence]) -> Sequence[Evidence]:
        return sentences if scorer.is_binding else list(chain(*map(self._pieces, sentences)))

    def _pieces(self, sentence: Evidence) -> list[Evidence]:
        pieces = self._parser.pieces(sentence.words)
        return [sentence] if len(pieces) == 1 else list(map(sentence.piece, pieces))

    def _parse(
        self, sentences: Sequence[Evidence], scored: dict[int, list[Scores | None]]
    ) -> list[dict[str, Any]]:
        pieces = [self._pieces(sentence) if self._advising else [] for sentence in sentences]

        def ask(scorer: Scorer) -> Iterator[Scores | None]:
            asked = sentences if scorer.is_binding else list(chain(*pieces))
            answers = scored[id(scorer)] if scorer.needs_docs else list(scorer.score(asked))
            if len(answers) != len(asked):
                raise ValueError(
                    f"{type(scorer).__name__}.score gave {len(answers)} results for {len(asked)} "
                    "sentences. It must give one for each, or None for no opinion."
                )
            return iter(answers)

        advice, verdicts = list(map(ask, self._advising)), list(map(ask, self._binding))
        requests = []
        for sentence, some in zip(sentences, pieces, strict=True):
            guidance = [self._combine(piece, [next(each) for each in advice]) for piece in some]
            constraints = _constraints([next(each) for each in verdicts])
            words, tags, trust = sentence.words, sentence.tags, sentence.trust
            self._check(constraints, sentence)
            requests.append(Request(words, tags, trust == "binding", guidance, trust, constraints))
        return self._parser.records(requests)

    def _check(self, constraints: Sequence[Constraint], sentence: Evidence) -> None:
        """The user's own scorer may ask for what no tree can have."""
        if len(constraints) == len(sentence.constraints):  # Those were checked as they were read.
            return
        labels, tags = self._parser.grammar.labels, self._parser.grammar.rules.tags
        for label, words, _ in constraints:
            is_tag = label in tags and words.bit_count() == 1
            if not (label is None or is_tag or label in labels):
                raise AnnotationError(
                    f"A binding scorer names the phrase {label!r}, which is not the grammar's. "
                    f"Its phrases are: {', '.join(labels)}."
                )
        counted = counted_words(sentence.words, sentence.tags, constraints)
        required = [each.words & counted for each in constraints if each.is_required]
        for first, second in combinations(required, 2):
            if first & second not in (0, first, second):
                raise AnnotationError(
                    f"The phrases required over the words {positions(first)} and "
                    f"{positions(second)} of {' '.join(sentence.words)!r} cross. Have the binding "
                    "scorer leave one out."
                )

    def _combine(self, piece: Evidence, opinions: Sequence[Scores | None]) -> Guidance:
        spans, phrases, hints = None, [], None
        # The settings are then that scorer's alone, or the shares could leave its spans none.
        has_two_views = any(isinstance(s, SpanScores) and s.phrases for s in opinions)
        overrides = {} if has_two_views else self._overrides
        for scorer, scores in zip(self._advising, opinions, strict=True):
            if scores is None:
                continue
            mixing = scorer.mixing_for(piece) or self._default
            chosen = mixing._replace(**overrides) if overrides else mixing
            if isinstance(scores, PhraseScores):
                phrases.append((scores, chosen))
            elif spans is None:
                spans = SpanScores(scores.tags, scores.spans, scores.parts, None, chosen)
            else:
                spans = _blend(spans, scores, mixing.power)
            if isinstance(scores, SpanScores) and scores.phrases is not None:
                phrases.append((scores.phrases, _beside_spans(chosen)))
            if scores.functions is not None:
                hints = scores.functions if hints is None else hints + scores.functions
        return Guidance(spans, phrases, hints)


def _beside_spans(spans: Mixing) -> Mixing:
    """How much a scorer's whole phrases count: never more than its spans, but double for gaps."""
    return Mixing(min(spans.power, 0.2), min(spans.share, 0.3), least_doubt=0.02, on_gaps=2)


def _constraints(verdicts: Sequence[Scores | None]) -> list[Constraint]:
    return [
        Constraint(label, words, is_required=chance > 0.5)
        for scores in filter(None, verdicts)
        for label, words, chance in cast(PhraseScores, scores).rows()
    ]


def _blend(first: SpanScores, second: SpanScores, share: float) -> SpanScores:
    """The first scorer's spans, with a `share` of the second's probabilities mixed in."""
    ours, theirs = (s.spans[:, 1].astype(np.int64) << 32 | s.spans[:, 0] for s in (first, second))
    _, our_rows, their_rows = np.intersect1d(ours, theirs, True, return_indices=True)
    parts = (1 - share) * first.parts
    parts[our_rows] += share * second.parts[their_rows]
    return first._replace(parts=parts)


def _chunks(sentences: Iterable[Evidence]) -> Iterator[list[Evidence]]:
    chunk, size = [], 0
    for sentence in sentences:
        chunk.append(sentence)
        size += len(sentence.words)
        if size >= WORDS_A_JOB:
            yield chunk
            chunk, size = [], 0
    if chunk:
        yield chunk
