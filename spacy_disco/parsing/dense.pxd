# The first chart: CKY inside-outside over every span and label of a small PCFG.
#
# Its cells are plain float32 arrays and never become edges. All that leaves it is the whitelist
# of labelled spans whose posterior is above a threshold (Charniak et al. 2006).

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from .sentence cimport Sentence, Whitelist


cdef extern from "dense_kernels.hpp" namespace "disco" nogil:
    enum:
        MAX_LANES

    struct Pair:
        int32_t left, right

    struct Term:
        int32_t target, source
        float weight

    struct Family:
        const Pair* pairs
        const Term* rules
        int n_pairs, n_rules, first_split, last_split

    struct Step:
        float* inside
        float* outside
        const int32_t* rows
        size_t label_stride
        int first_label, n_labels, width, n_starts
        const Family* families
        int n_families
        const Term* unary
        int n_unary
        float* cell
        float* sums

    struct Kernels:
        int lanes
        void (*inside)(const Step&) noexcept nogil
        void (*outside)(const Step&) noexcept nogil

    Kernels widest_kernels(int max_lanes)
    unsigned flush_subnormals()
    void restore_subnormals(unsigned before)


cdef class DenseGrammar:
    cdef int n_labels, n_tags, goal
    cdef vector[Pair] pairs
    cdef vector[Term] rules  # in the order of their pairs
    cdef vector[int32_t] first_rule
    cdef vector[Term] unary
    cdef int n_tag_unary  # these come first
    cdef vector[char] is_piece  # by label: whether it may stand alone in a partial parse


cdef class DenseChart:
    cdef DenseGrammar grammar
    cdef Kernels kernels
    cdef int length
    cdef Step step
    cdef vector[int32_t] rows
    cdef vector[float] memory
    # By which children are tags: neither, the left, the right, both.
    cdef vector[Pair] pairs[4]
    cdef vector[Term] rules[4]
    cdef Family families[4]

    cdef int parse(self, Sentence sentence) except -1 nogil
    cdef int select(self, double threshold, Whitelist& whitelist) except -1 nogil
    cdef int _lay_out(self, Sentence sentence) except -1 nogil
    cdef int _read_words(self, Sentence sentence) except -1 nogil
    cdef void _aim_at(self, int width) noexcept nogil
    cdef int _rescale(self, int width) except -1 nogil
    cdef int _seed_pieces(self) except -1 nogil
    cdef size_t _row(self, int label, int width) noexcept nogil
