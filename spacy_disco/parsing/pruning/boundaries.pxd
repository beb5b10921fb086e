# A factor for each label and span of a sentence: one for where it starts, times one for its end.
#
# The grammars that prune know no words, beyond their tags. These factors let them tell "in" from
# "of", so that far fewer spans have to be kept for the same accuracy.

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ...grammars.boundaries.logistic cimport BoundaryClassifier
from ..chart.builder cimport ForestBuilder
from ..input.sentence cimport Sentence


cdef class BoundaryFactors:
    cdef BoundaryClassifier classifier
    cdef vector[int32_t] slots  # by label of the dense chart; NONE for no factor
    cdef vector[float] logits
    cdef vector[float] factors  # [label][start or end][position]
    cdef int stride  # from the starts to the ends
    cdef vector[int32_t] _positions

    cdef int read(self, Sentence sentence, int margin) except -1 nogil
    cdef int weigh(self, ForestBuilder parser, vector[double]& odds) except -1 nogil
