# A dependency parse, and the sets of words that may be phrases in it.
#
# A phrase is nearly always a word with some of its dependents, each with all that hangs from it.
# Where arcs cross, that has gaps. A parser's commonest slip is to hang a dependent too high or too
# low, so a candidate may also borrow one from above, or lose one from below.
#
# No tag or relation is named here, so that every scheme works alike. Parsers are careless with
# punctuation marks, and their arcs are ignored.

from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

cdef extern from "<bitset>" nogil:
    cdef cppclass WordSet "std::bitset<512>":
        bint test(size_t position)
        bint any()
        size_t count()
        void set(size_t position)
        WordSet operator|(const WordSet& other)
        WordSet operator&(const WordSet& other)
        WordSet operator^(const WordSet& other)
        bint operator==(const WordSet& other)

cdef enum:
    MAX_WORDS = 512
    NOWHERE = -1


# The strings are hashes.
cdef struct Word:
    uint64_t text
    uint64_t tag
    uint64_t coarse_tag
    uint64_t relation
    uint64_t shape
    int head  # NOWHERE for a root
    int first, last, size  # of the words that it dominates
    int previous, next  # the nearest words that are not marks
    bint is_mark


cdef struct Candidate:
    int head
    uint64_t taken  # a bit for each dependent; the last one stands for any further ones too
    int borrowed, lost  # a word with all that it dominates, or NOWHERE
    int plain  # the place of the candidate that has neither borrowed nor lost, and is else the same
    WordSet words


cdef class Arcs:
    cdef readonly int length
    cdef vector[Word] padded  # with a blank word at each end
    cdef Word* words
    cdef vector[vector[int]] dependents  # from left to right
    cdef vector[WordSet] yields

    cdef int find_candidates(self, vector[Candidate]& found) except -1 nogil


cdef inline bint is_taken(uint64_t taken, size_t place) noexcept nogil:
    return taken >> (place if place < 63 else 63) & 1


cdef inline uint64_t all_of(size_t n_dependents) noexcept nogil:
    return (1ULL << n_dependents) - 1 if n_dependents < 64 else ~0ULL
