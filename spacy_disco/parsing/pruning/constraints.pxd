# Spans that a tree must have as constituents.
#
# Only the words that are not punctuation count, since treebanks differ in where they attach it.
# An item is "exact" if it has just the counted words of the span. In a binary derivation that no
# item crosses, the exact items form one chain, and a constraint holds if a phrase is among them.

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ..chart.builder cimport ForestBuilder

cdef enum:
    ANY_NAME = -1
    NO_PHRASE = -2  # the name of the root, of a node that binarization added, and of a part


cdef struct Required:
    int32_t start, end
    int32_t name
    vector[int32_t] counted  # by position: how many words before it count


cdef class Constraints:
    cdef vector[Required] required
    cdef vector[vector[int32_t]] favoured, damped  # by constraint: labels of the dense chart

    cdef bint crosses(self, int start, int end) noexcept nogil
    cdef int impose(self, ForestBuilder parser, const int32_t* names) except -1 nogil
    cdef int _impose(
        self, ForestBuilder parser, const int32_t* names, Required* span, bint on_top
    ) except -1 nogil


cdef inline int counted_in(const Required* span, int start, int end) noexcept nogil:
    return span.counted[end] - span.counted[start] if start < end else 0
