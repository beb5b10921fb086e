# The opinions on whole phrases of one sentence: those of the scorers, and that of the grammar.
#
# A phrase is a label over a set of words, without the punctuation marks. So several items of the
# forest may stand for one phrase, and a phrase may have none.

from libc.stdint cimport int32_t, uint64_t
from libcpp.vector cimport vector

from ..chart.builder cimport ForestBuilder
from ..chart.spans cimport Spans


# What scorers say of a phrase. Each of them adds to every field.
cdef struct Opinion:
    double log_odds  # times their powers
    double share
    double probability  # times their shares


# What a scorer with a complete list says of all that is not in it.
cdef struct Doubt:
    vector[char] knows  # by label
    vector[char] has_listed  # by set; it may be shorter than `sets`
    double log_odds, share
    double on_unlisted, on_gaps


cdef struct Entry:
    int32_t label
    int32_t words  # in the table's `sets`
    int32_t next  # over the same words, or NONE
    int32_t last_span  # of the forest, among those that `posterior` has counted
    Opinion opinion  # with the `doubts`
    double posterior
    bint is_favoured  # by the assembler


cdef class LabelIndex:
    cdef vector[int32_t] label  # by symbol; NONE for any that is not a phrase
    cdef vector[int32_t] symbol  # by label
    cdef dict numbers, translations

    cdef const int32_t[::1] translate(self, tuple labels)


cdef class PhraseTable:
    cdef LabelIndex index
    cdef Spans sets
    cdef vector[uint64_t] counted, _bits
    cdef vector[Entry] entries
    cdef vector[int32_t] first_entry  # by set
    cdef vector[int32_t] entry_of  # by item of the forest, or NONE
    cdef vector[char] has_gaps  # by set
    cdef vector[Doubt] doubts
    cdef bint is_complete, has_posteriors

    cdef int add_set(self, const uint64_t* words) except -2 nogil
    cdef int add_entry(self, int label, int words) except -1 nogil
    cdef Opinion doubt(self, int label, int words, bint has_gaps) noexcept nogil
    cdef int locate(self, ForestBuilder parser) except -1 nogil
    cdef int weigh(self, ForestBuilder parser, vector[double]& odds) except -1 nogil
    cdef int mix_into(self, ForestBuilder parser, vector[double]& confidence) except -1 nogil
    cdef double chance(self, const Entry* entry) noexcept nogil
