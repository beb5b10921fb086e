# A probability model over the forest of the treebank grammar.
#
# This base class is that grammar itself. A subclass refines it: its derivations project onto the
# forest's edges, so it never parses, and each of its inner nodes is pruned with the forest.

from .forest cimport Derivation, Forest
from .sentence cimport Sentence


cdef class Model:
    cdef Forest derivations  # filled by `expand`; an edge's `rule` is the edge that it refines

    cdef double weigh(self, Forest forest, Sentence sentence, const double* odds) except? -1 nogil
    cdef double total(self, Forest forest, Sentence sentence) except? -1 nogil
    cdef int expand(self, Forest forest, Sentence sentence) except -1 nogil
    cdef int project(self, Derivation& derivation) except -1 nogil
