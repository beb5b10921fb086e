# A span scorer's probabilities for a sentence. They make the whitelist, or add to that of the dense
# chart, and they give each item of the forest a probability.

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ..chart.builder cimport ForestBuilder
from ..input.sentence cimport Sentence, Whitelist


cdef class PartIndex:
    cdef int n_tags, n_columns, n_labels
    cdef bint leads  # Whether the scorer prunes in place of the dense chart.
    cdef vector[int32_t] column  # by tag: that of the scorer, which has no latent subcategories
    cdef vector[vector[int32_t]] parts  # by symbol; none if the scorer has no opinion on it
    cdef vector[vector[int32_t]] labels  # by part: those of the whitelist that it admits


cdef class SpanPruner:
    cdef PartIndex index
    cdef double power, share, least_doubt
    cdef bint has_tags
    cdef const float[:, ::1] tags, parts
    cdef const int32_t[:, ::1] spans
    cdef int length
    cdef vector[int32_t] row  # by first and last word
    cdef vector[int32_t] _boundaries

    cdef int select(self, Sentence sentence, double threshold, Whitelist& whitelist) except -1 nogil
    cdef int add_phrases(self, double threshold, Whitelist& whitelist) except -1 nogil
    cdef double probability(self, ForestBuilder parser, int item) except? -1 nogil
    cdef int weigh(self, ForestBuilder parser, vector[double]& odds) except -1 nogil
    cdef int mix_into(self, ForestBuilder parser, vector[double]& own) except -1 nogil
