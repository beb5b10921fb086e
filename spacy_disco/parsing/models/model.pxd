# A probability model over the forest of the treebank grammar.
#
# This base class is that grammar itself. A subclass refines it: its derivations project onto the
# forest's edges, so it never parses, and each of its inner nodes is pruned with the forest.

from libc.stdint cimport int64_t

from ..chart.forest cimport Derivation, Forest
from ..input.sentence cimport Sentence


cdef enum:
    SITE = -1


cdef struct Usage:
    double count
    double probability


cdef class Model:
    # Filled by `expand`. An edge's `rule` is the edge that it refines, if any. An item's `label`
    # is a state inside a fragment, or SITE where one starts.
    cdef Forest derivations
    cdef const double[::1] counts, probabilities  # of the rules, or of a subclass's states
    cdef int64_t max_edges  # the budget of a subclass, whose work can far exceed the forest's size

    cdef double weigh(self, Forest forest, Sentence sentence, const double* odds) except? -1 nogil
    cdef double total(self, Forest forest, Sentence sentence) except? -1 nogil
    cdef int expand(self, Forest forest, Sentence sentence, int k, double cost) except -1 nogil
    cdef int project(self, Derivation& derivation) except -1 nogil
    cdef Usage usage(self, Forest forest, const Derivation& derivation, size_t place) noexcept nogil
