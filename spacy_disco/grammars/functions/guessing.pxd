# `HeadRules.guess` over numbered labels.

from libc.stdint cimport int32_t, uint64_t
from libcpp.vector cimport vector


cdef struct Category:
    uint64_t code  # a hash of the label
    int32_t number  # among the labels that the head rules name, or 0


# What is known of a node once all below it is labelled. The strings are hashes.
cdef struct Phrase:
    uint64_t label
    uint64_t head_tag
    uint64_t head_word
    uint64_t first_word
    uint64_t inner  # the functions of its children, as a set
    int head  # the position of the head word
    int size
    int number
    bint has_letters


cdef struct Search:
    bint from_right
    vector[char] wanted  # by label


cdef struct HeadRule:
    vector[Search] searches
    vector[double] scores  # by the label of a child; empty if nothing was counted
    bint is_head_final
    int rank  # as a child, where nothing else decides


cdef class HeadGuesser:
    cdef dict numbers
    cdef vector[HeadRule] rules  # by label
    cdef int conjunction

    cdef Category category(self, str label) except *
    cdef int guess(self, int parent, const Phrase* children, int size) noexcept nogil
    cdef int guess_at_root(self, const Phrase* children, int size) noexcept nogil
