from libc.stdint cimport int32_t, uint32_t
from libcpp.vector cimport vector


# What a word can be. The vectors have a value for each tag.
cdef struct Emission:
    vector[double] probability  # P(word | tag)
    vector[double] share  # P(word | signature, tag), or 1 where the grammar has the word itself
    vector[int32_t] entry  # the lexical production, or -1 where the treebank has none
    double count  # how often the treebank has the word


cdef struct Range:
    const int32_t* first
    const int32_t* last


cdef class Rows:
    cdef dict numbers
    cdef const int32_t[::1] order, firsts

    cdef Range of(self, str word) except *


cdef class Smoother:
    cdef Rows known, rare
    cdef object signature
    # The rare words again, sorted by their signatures and then by their letters from the end.
    cdef dict ending_rows  # by signature: the first, and the one after the last
    cdef const uint32_t[:, ::1] ending_letters  # by place from the end, then by row
    cdef const int32_t[::1] known_tag, rare_tag, ending_tag, is_open
    cdef const double[::1] known_count, rare_count, ending_share, totals, factors, mean_factor
    cdef vector[double] any_rare_word
    cdef double epsilon

    cdef str read(self, str word, bint is_first, Emission& emission)
    cdef find_shares(self, str word, str stand_in, vector[double]& counts, Emission& emission)
    cdef add_endings(self, str lower, str stand_in, vector[double]& guess)
