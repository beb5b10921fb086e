# A span scorer's probabilities for a sentence. It takes the dense chart's place: it gives the
# whitelist, and each item of the forest a probability.

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ..chart.builder cimport ForestBuilder
from ..input.sentence cimport Sentence, Whitelist


cdef class SpanPruner:
    cdef const float[:, ::1] tags, parts
    cdef const int32_t[:, ::1] spans
    cdef vector[int32_t] row  # by first and last word
    cdef vector[int32_t] _boundaries

    cdef int select(self, Sentence sentence, double threshold, Whitelist& whitelist) except -1 nogil
    cdef double probability(self, ForestBuilder parser, int item) except -1 nogil
    cdef int find_odds(
        self, ForestBuilder parser, double power, vector[double]& odds
    ) except -1 nogil
    cdef int mix_into(self, ForestBuilder parser, double share, vector[double]& own) except -1 nogil
