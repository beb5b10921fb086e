# The packed forest: all derivations of a sentence as a hypergraph (Klein and Manning 2001).
#
# An item is a label over a span, and an edge is one way to build an item from up to two others.
# Every edge into an item comes before any edge out of it, so each algorithm is one scan of the
# edges, forwards or backwards. In a parser's forest the edges of an item are also adjacent, and
# so are the items of a span.

from libc.math cimport INFINITY, exp, fabs, fmax, log1p
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

cdef enum:
    NONE = -1
    GLUE = -1  # the label and the rule that string the pieces of a partial parse together


cdef struct Item:
    int32_t label
    int32_t span


cdef struct Edge:
    int32_t head
    int32_t left  # NONE if the edge reads a word
    int32_t right  # NONE if it is unary
    int32_t rule  # for a word, the number of the reading
    double weight


ctypedef vector[int32_t] Derivation  # edges in preorder


cdef class Forest:
    cdef vector[Item] items
    cdef vector[Edge] edges
    cdef int goal
    cdef double log_scale  # add this to the logarithm of a whole derivation's weight

    cdef vector[double] inside, outside, best  # by item
    cdef vector[int32_t] best_edge
    cdef vector[double] posterior  # by edge

    cdef vector[char] _alive
    cdef vector[int32_t] _renumbered

    cdef void clear(self) noexcept nogil
    cdef double sum_inside(self) except? -1 nogil
    cdef double find_posteriors(self) except? -1 nogil
    cdef double viterbi(self) except? -1 nogil
    cdef int maximize(self, const double* gains) except -1 nogil
    cdef int best_derivation(self, Derivation& derivation) except -1 nogil
    cdef int keep(self, vector[char]& kept) except -1 nogil
    cdef int prune(self, double threshold) except -1 nogil
    cdef int _rebalance(self, bint summed) except -1 nogil


cdef inline double add_logs(double first, double second) noexcept nogil:
    if first == -INFINITY or second == -INFINITY:
        return fmax(first, second)
    return fmax(first, second) + log1p(exp(-fabs(first - second)))
