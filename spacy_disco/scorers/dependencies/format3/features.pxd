# What a dependency parse says about a span of words.
#
# A phrase is nearly always one word with some of its nearest dependents. So a span is described by
# its roots, the words whose heads lie outside it, and by the dependents that its main root takes
# and leaves out. No tag or relation is named here, so that every scheme works alike.
#
# Schemes disagree on punctuation, and parsers are careless with it. Its arcs are ignored, and a
# span shares most features with its core: the span without the punctuation at its ends.

from libc.stdint cimport uint32_t, uint64_t
from libcpp.vector cimport vector

cdef enum:
    MAX_FEATURES = 96


# The strings are hashes.
cdef struct Word:
    uint64_t text
    uint64_t tag
    uint64_t coarse_tag
    uint64_t relation
    int head  # NOWHERE for a root
    int first, last  # of the words that it dominates
    bint is_punctuation


cdef struct Features:
    int size
    uint32_t codes[MAX_FEATURES]


cdef class Arcs:
    cdef readonly int length
    cdef vector[Word] padded  # with a blank word at each end
    cdef Word* words
    cdef vector[vector[int]] dependents  # from left to right

    cdef bint describe(self, int first, int last, Features* features) noexcept nogil
