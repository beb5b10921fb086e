# Sets of word positions, each stored once and known by its number.
#
# A span is a bit set of as many 64-bit words as the sentence needs, with one position to spare
# so that every part ends inside the set.

from libc.stdint cimport int32_t, uint64_t
from libcpp.vector cimport vector


cdef struct Span:
    int32_t first
    int32_t size


cdef class Spans:
    cdef int n_words
    cdef vector[Span] spans
    cdef vector[uint64_t] bits
    cdef vector[int32_t] _table

    cdef int reset(self, int length) except -1 nogil
    cdef int find(self, const uint64_t* bits) noexcept nogil
    cdef int add(self, const uint64_t* bits, int first, int size) except -1 nogil
    cdef int boundaries(self, int span, vector[int32_t]& positions) except -1 nogil
    cdef size_t _bucket(self, const uint64_t* bits) noexcept nogil


cdef inline const uint64_t* bits_of(Spans spans, int span) noexcept nogil:
    return &spans.bits[<size_t>span * spans.n_words]


cdef inline void flip_range(uint64_t* bits, int start, int end) noexcept nogil:
    cdef int word
    bits[start >> 6] ^= (1ULL << (start & 63)) - 1
    for word in range(start >> 6, end >> 6):
        bits[word] = ~bits[word]
    bits[end >> 6] ^= (1ULL << (end & 63)) - 1


cdef inline bint has_bit(const uint64_t* bits, int index) noexcept nogil:
    return bits[index >> 6] >> (index & 63) & 1
