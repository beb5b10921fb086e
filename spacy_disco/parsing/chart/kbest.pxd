# The k best derivations of a forest, found lazily (Huang and Chiang 2005, algorithm 3).
#
# A derivation of an item is an edge and a rank for each child. An item keeps those found so far
# in order, and a heap of candidates for the next.

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from .forest cimport Derivation, Forest


cdef struct Ranked:
    double weight
    int32_t edge
    int32_t left_rank
    int32_t right_rank


cdef class KBest:
    cdef Forest forest
    cdef vector[vector[Ranked]] found, candidates
    cdef vector[char] _exhausted
    cdef vector[int32_t] _first_edge, _next_edge

    cdef int search(self, int k) except -1 nogil
    cdef int derivation(self, int item, int rank, Derivation& edges) except -1 nogil
    cdef int prune(self, int k) except -1 nogil
    cdef int _reach(self, int item, int rank) except -1 nogil
    cdef int _propose(self, int edge, int left_rank, int right_rank) except -1 nogil
    cdef int _mark(self, int item, int rank, vector[vector[char]]& seen) except -1 nogil
