"""From the logits of a scorer with any encoder to the probabilities for each sentence."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from thinc.api import Model

from ...parsing.input.scores import SpanScores
from .layers.losses import log_softmax, sigmoid
from .scorer import Batch, Logits, span_number, spans_of
from .spines.layer import SpineLogits
from .spines.sampling import sample_phrases
from .targets import OutputLabels

_WORDS_AT_ONCE = 4000
HINT_FLOOR = 1e-3


def span_scores(model: Model, batch: Batch, outputs: OutputLabels) -> Iterator[SpanScores]:
    """Run the model on a few thousand words at a time, which bounds its memory."""
    first = words = 0
    for end, (doc, tokens) in enumerate(batch.sentences, 1):
        words += len(tokens)
        is_last = end == len(batch.sentences)
        if is_last or (words >= _WORDS_AT_ONCE and batch.sentences[end][0] != doc):
            start = batch.sentences[first][0]
            sentences = [(number - start, some) for number, some in batch.sentences[first:end]]
            logits = model.predict(Batch(batch.docs[start : doc + 1], sentences))
            lengths = [len(some) for _, some in sentences]
            scores = _of_logits(logits, lengths, outputs)
            if logits.spines is None:
                yield from scores
            else:
                yield from with_phrases(scores, logits.spines, lengths, outputs.phrases)
            first, words = end, 0


def with_phrases(
    scores: Iterable[SpanScores], spines: SpineLogits, lengths: list[int], labels: tuple[str, ...]
) -> list[SpanScores]:
    pairs = zip(scores, sample_phrases(spines, lengths, labels), strict=True)
    return [spans._replace(phrases=phrases) for spans, phrases in pairs]


def _of_logits(
    logits: Logits, lengths: Sequence[int], outputs: OutputLabels
) -> Iterator[SpanScores]:
    by_word = outputs.for_parsing(logits.words)
    tags, *functions = (np.exp(log_softmax(by_word[:, c])) for c in outputs.columns)
    hints = np.log(np.concatenate(functions, axis=1) + HINT_FLOOR)
    parts = sigmoid(logits.labels)
    parts *= sigmoid(logits.spans[logits.labelled])[:, None]
    first_word = first_span = first_row = 0
    for length in lengths:
        words = slice(first_word, first_word + length)
        end_span = first_span + span_number(0, length)
        rows = slice(first_row, int(logits.labelled.searchsorted(end_span)))
        spans = spans_of(length)[logits.labelled[rows] - first_span]
        yield SpanScores(tags[words], spans, parts[rows], hints[words])
        first_word, first_span, first_row = words.stop, end_span, rows.stop
