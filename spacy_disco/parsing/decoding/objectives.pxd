# Choosing trees from the forest.
#
# Many derivations of the treebank grammar show the user one tree: they differ in binarization or
# in state splits. So trees are compared by their brackets, each a category over a span.

from libc.stdint cimport int32_t, uint64_t
from libcpp.vector cimport vector

from ..chart.forest cimport GLUE, NONE, Derivation, Forest
from ..chart.kbest cimport KBest
from ..models.model cimport Model
from ..input.sentence cimport Sentence


cdef class Decoder:
    cdef Forest forest
    cdef Model model
    cdef KBest kbest
    cdef vector[int32_t] categories  # by label; NONE for those that binarization added
    cdef vector[int32_t] unsplit  # by label: the same for those that differ only in state splits
    cdef int k
    cdef double penalty

    cdef vector[double] confidence  # by item: the posterior of its bracket
    cdef vector[double] gains  # by edge

    cdef double weigh(self, Sentence sentence, const double* odds) except? -1 nogil
    cdef int _find_confidence(self) except -1 nogil
    cdef int most_probable_parses(
        self, Sentence sentence, vector[Derivation]& trees
    ) except -1 nogil
    cdef uint64_t fingerprint(self, const Derivation& tree) noexcept nogil
    cdef int find_bracket_gains(self) except -1 nogil
    cdef int find_rule_posteriors(self) except -1 nogil


cdef inline int category_of(Decoder decoder, int item) noexcept nogil:
    cdef int label = decoder.forest.items[item].label
    return NONE if label == GLUE else decoder.categories[label]


cdef inline double bracket_gain(Decoder decoder, double right) noexcept nogil:
    return right - decoder.penalty * (1 - right)


cdef inline uint64_t mix(uint64_t code, uint64_t value) noexcept nogil:
    code = (code * 0x9E3779B97F4A7C15ULL + value + 1) * 0xBF58476D1CE4E5B9ULL
    return code ^ code >> 32


ctypedef int (*Objective)(Decoder decoder, Sentence sentence, Derivation& tree) except -1 nogil

cdef Objective find_objective(str name) except NULL
