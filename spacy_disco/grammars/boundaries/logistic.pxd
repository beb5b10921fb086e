# Logistic regression at each boundary between two words: which nodes start there, and which end.
#
# A slot stands for one kind of node. A row of weights has the starts of all slots, then their ends.

from libc.stdint cimport int8_t, int32_t, uint32_t
from libcpp.vector cimport vector

cdef enum:
    N_SLOTS = 64


cdef struct Clue:
    uint32_t word  # a hash of its name in the lexicon, which is a signature if the word is rare
    int32_t tag  # its likeliest


cdef class BoundaryClassifier:
    cdef const int8_t[:, ::1] weights

    cdef int score(self, const Clue* words, int length, vector[float]& logits) except -1 nogil
