# Phrases that a tree must have, and those that it must not.
#
# Only the words that are not punctuation marks count, since treebanks differ in where they attach
# those. An item is "exact" if it has just the counted words of a constraint. In a binary derivation
# that no item crosses, the exact items form one chain, and a requirement holds if its phrase is
# among them.

from libc.stdint cimport int32_t, uint64_t
from libcpp.vector cimport vector

from ..chart.builder cimport ForestBuilder

cdef enum:
    ANY_LABEL = -2


# What the constraints say of a label over some words.
cdef enum Verdict:
    ALLOWED
    BANNED  # It is forbidden, or crosses a requirement.
    WANTED  # Some phrase is required over these words.


cdef struct Phrase:
    vector[uint64_t] words  # the counted ones
    int32_t size
    int32_t start, end  # with the marks at its edges
    int32_t label
    bint has_gaps
    bint is_all


# A factor on a label of the dense chart.
cdef struct Boost:
    int32_t label, start, end
    float factor


cdef struct Run:
    int32_t start, end


cdef class Constraints:
    cdef vector[Phrase] required, forbidden
    cdef vector[uint64_t] counted
    cdef vector[int32_t] counted_before  # by position
    cdef vector[Run] runs  # the contiguous parts of the requirements, in counted words
    cdef vector[Boost] boosts

    cdef bint cuts(self, int start, int end) noexcept nogil
    cdef Verdict judge(self, int label, const uint64_t* words) noexcept nogil
    cdef int impose(
        self, ForestBuilder parser, const int32_t* labels, bint is_split
    ) except -1 nogil
