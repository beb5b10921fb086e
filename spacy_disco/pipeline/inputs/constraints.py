"""The spans of a Doc that must be constituents."""

from bisect import bisect_left
from itertools import accumulate, islice

from spacy.tokens import Doc, Span

from ...errors import AnnotationError
from ...parsing.pruning.required import RequiredSpan
from ..doc.words import Words


class DocConstraints:
    """Those of `doc.spans[key]`, or of `doc.ents`. A Doc without the key has none."""

    def __init__(self, doc: Doc, key: str) -> None:
        spans = doc.ents if key == "ents" else doc.spans.get(key, ())
        self._spans = sorted(
            filter(len, map(_trimmed, spans)), key=lambda span: (span.start, -span.end)
        )
        enclosing: list[Span] = []
        for span in self._spans:
            while enclosing and enclosing[-1].end <= span.start:
                enclosing.pop()
            if enclosing and enclosing[-1].end < span.end:
                raise AnnotationError(
                    f"The constraints {_shown(enclosing[-1])} and {_shown(span)} cross, so no tree "
                    f"can have both. Remove one from doc.spans[{key!r}]."
                )
            enclosing.append(span)
        self._reach = list(accumulate((span.end for span in self._spans), max))

    def of(self, words: Words) -> list[RequiredSpan]:
        """By the positions of the words. A span that leaves the sentence sticks out by one."""
        start, end = words.bounds
        found = []
        for span in islice(self._spans, bisect_left(self._reach, start + 1), None):
            if span.start >= end:
                break
            if span.end > start:
                first = -1 if span.start < start else bisect_left(words.tokens, span.start)
                last = bisect_left(words.tokens, span.end - 1)
                found.append(RequiredSpan(first, last + 1, span.label_))
        return found


def _trimmed(span: Span) -> Span:
    """White space belongs to no phrase."""
    words = [token.i for token in span if not token.is_space]
    return Span(span.doc, words[0], words[-1] + 1, span.label) if words else span.doc[:0]


def _shown(span: Span) -> str:
    return f"{span.text!r} (tokens {span.start} to {span.end})"
