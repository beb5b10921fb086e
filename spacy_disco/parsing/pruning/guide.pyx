"""The one way by which scores and constraints reach the cascade."""

cimport cython


@cython.final
cdef class Guide:
    def __init__(
        self, SpanPruner spans=None, PhraseTable phrases=None, Constraints constraints=None,
        const float[:, ::1] functions=None,
    ):
        self.spans, self.phrases, self.constraints = spans, phrases, constraints
        self.has_scores = spans is not None or phrases is not None
        if functions is not None:
            self._functions = functions
            self.hints = &functions[0, 0]

    cdef int weigh(self, ForestBuilder parser, vector[double]& odds) except -1 nogil:
        """Multiply the odds of each item, which makes the scorers experts beside the grammar."""
        if self.spans is not None:
            self.spans.weigh(parser, odds)
        if self.phrases is not None:
            self.phrases.weigh(parser, odds)
        return 0

    cdef int mix_into(self, ForestBuilder parser, vector[double]& confidence) except -1 nogil:
        """Give the scorers their shares in the posterior of each phrase."""
        if self.spans is not None:
            self.spans.mix_into(parser, confidence)
        if self.phrases is not None:
            self.phrases.mix_into(parser, confidence)
        return 0
