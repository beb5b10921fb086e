# What the stages pass along: the readings of the words, and the labelled spans worth building.

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ...grammars.boundaries.logistic cimport Clue
from ...trees.flat cimport Spelling


# One tag that a word may have.
cdef struct Reading:
    double probability  # of the word, given the tag
    double share  # of the word, given the lexicon's entry
    int32_t tag
    int32_t entry  # NONE if the treebank never has this word with this tag


cdef struct Word:
    vector[Reading] readings
    int32_t likeliest  # among the readings, whatever the words around it
    Spelling spelling
    Clue clue
    bint is_mark


cdef struct Candidate:
    int32_t start
    int32_t end
    float posterior


cdef class Sentence:
    cdef int length
    cdef vector[Reading] readings
    cdef vector[int32_t] first_reading  # by position, with one more for the end
    cdef vector[int32_t] position  # by reading
    cdef vector[Spelling] spellings  # by position
    cdef vector[Clue] clues  # by position
    cdef vector[int32_t] likeliest_reading  # by position
    cdef vector[char] is_mark  # by position

    cdef int add_word(self, const Word& word) except -1


ctypedef vector[vector[Candidate]] Whitelist  # by label


cdef inline int reset_whitelist(Whitelist& whitelist, size_t n_labels) except -1 nogil:
    cdef size_t label
    whitelist.resize(n_labels)
    for label in range(n_labels):
        whitelist[label].clear()
    return 0


cdef inline double piece_weight() noexcept nogil:
    """What each piece of a partial parse costs: about as much as a rare rule."""
    return 1e-4
