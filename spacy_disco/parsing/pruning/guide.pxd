# All that the engine knows of a sentence beside the grammar. Any of the three may be None.

from libcpp.vector cimport vector

from ..chart.builder cimport ForestBuilder
from .constraints cimport Constraints
from .phrase_table cimport PhraseTable
from .span_pruner cimport SpanPruner


cdef class Guide:
    cdef SpanPruner spans
    cdef PhraseTable phrases
    cdef Constraints constraints
    cdef bint has_scores
    cdef const float[:, ::1] _functions
    cdef const float* hints  # for the labeller, or NULL

    cdef int weigh(self, ForestBuilder parser, vector[double]& odds) except -1 nogil
    cdef int mix_into(self, ForestBuilder parser, vector[double]& confidence) except -1 nogil
