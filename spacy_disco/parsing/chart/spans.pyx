"""A hash table of bit sets."""

cimport cython

from ..._util.bits cimport lowest_bit
from .forest cimport NONE


@cython.final
cdef class Spans:
    cdef int reset(self, int length) except -1 nogil:
        self.n_words = length // 64 + 1
        self.spans.clear()
        self.bits.clear()
        self._table.assign(1024, NONE)
        return 0

    cdef int find(self, const uint64_t* bits) noexcept nogil:
        return self._table[self._bucket(bits)]

    cdef int add(self, const uint64_t* bits, int first, int size) except -1 nogil:
        """Store a span that `find` does not know, and return its number."""
        cdef int span
        if 4 * self.spans.size() > self._table.size():
            self._table.assign(4 * self._table.size(), NONE)
            for span in range(<int>self.spans.size()):
                self._table[self._bucket(bits_of(self, span))] = span
        self._table[self._bucket(bits)] = self.spans.size()
        self.bits.insert(self.bits.end(), bits, bits + self.n_words)
        self.spans.push_back(Span(first, size))
        return self.spans.size() - 1

    cdef int boundaries(self, int span, vector[int32_t]& positions) except -1 nogil:
        """List the start and the end of each part."""
        cdef const uint64_t* bits = bits_of(self, span)
        cdef uint64_t changes, carry = 0
        cdef int word
        positions.clear()
        for word in range(self.n_words):
            changes = bits[word] ^ (bits[word] << 1 | carry)
            carry = bits[word] >> 63
            while changes:
                positions.push_back(64 * word + lowest_bit(changes))
                changes &= changes - 1
        return 0

    cdef inline size_t _bucket(self, const uint64_t* bits) noexcept nogil:
        """Where the span is in the table, or else where it would go."""
        cdef uint64_t code = 0
        cdef size_t bucket, mask = self._table.size() - 1
        cdef int word, span
        for word in range(self.n_words):
            code = (code ^ bits[word]) * 0x9E3779B97F4A7C15ULL
            code ^= code >> 32
        bucket = (code * 0x9E3779B97F4A7C15ULL) >> 36 & mask
        while True:
            span = self._table[bucket]
            if span == NONE:
                return bucket
            for word in range(self.n_words):
                if bits_of(self, span)[word] != bits[word]:
                    break
            else:
                return bucket
            bucket = (bucket + 1) & mask
