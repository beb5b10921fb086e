# The first chart: CKY inside-outside over every span and label of a small PCFG.
#
# Its cells are plain float32 arrays and never become edges. All that leaves it is the whitelist
# of labelled spans whose posterior is above a threshold (Charniak et al. 2006).

from libc.stdint cimport int32_t, uint64_t
from libcpp.vector cimport vector

from ..input.sentence cimport Sentence, Whitelist
from .boundaries cimport BoundaryFactors
from .boosting cimport Booster
from .constraints cimport Constraints
from .phrase_table cimport PhraseTable


cdef extern from "dense_kernels.hpp" namespace "disco" nogil:
    enum:
        MAX_LANES

    struct Run:
        int32_t label, size

    struct Term:
        int32_t source
        float weight

    struct Sums:
        const Run* runs
        const Term* terms
        int n_runs

    struct Pair:
        int32_t left, right

    struct Family:
        const Pair* pairs
        const Run* runs
        const Term* rules
        const int32_t* first_rule
        int n_pairs, n_runs
        ptrdiff_t origin, stride

    struct Link:
        int32_t child, weights

    struct Step:
        float* inside
        float* outside
        const int32_t* offsets
        const int32_t* rows
        int first_label, n_labels, width, n_starts
        Family families[2]
        int n_families
        const Link* links
        const int32_t* first_link
        Sums upwards, downwards
        const float* factors
        int stride
        const float* boosts
        float* odds
        float* cell
        float* passed
        float* sums
        float least
        uint64_t* likely_widths
        int32_t* likely
        uint64_t* is_needed
        int32_t* needed

    struct Kernels:
        int lanes
        void (*inside)(Step) noexcept nogil
        void (*outside)(Step) noexcept nogil
        void (*link)(float*, Sums, int, int) noexcept nogil

    Kernels widest_kernels(int max_lanes)
    unsigned flush_subnormals()
    void restore_subnormals(unsigned before)


cdef struct SumTable:
    vector[Run] runs
    vector[Term] terms


cdef class DenseGrammar:
    cdef int n_labels, n_tags, n_links, goal
    cdef vector[Pair] pairs[2]  # for each family, as are the next three
    cdef vector[Run] runs[2]
    cdef vector[Term] rules[2]
    cdef vector[int32_t] first_rule[2]
    cdef vector[int32_t] link_child, first_link
    cdef vector[uint64_t] link_tags  # by link: a Bloom filter
    cdef SumTable tags_to_links, links_to_tags
    cdef SumTable upwards[2]  # the unary rules over one word, and over more
    cdef SumTable downwards[2]
    cdef vector[char] is_piece  # by label: whether it may stand alone in a partial parse


cdef class DenseChart:
    cdef Booster booster
    cdef DenseGrammar grammar
    cdef BoundaryFactors boundaries
    cdef Kernels kernels
    cdef int length, word_size
    cdef Step step
    cdef vector[Link] links  # those that the sentence can use
    cdef vector[int32_t] first_link, offsets, rows, likely, needed
    cdef vector[float] memory, boosts
    cdef vector[uint64_t] likely_widths, is_needed

    cdef int parse(
        self, Sentence sentence, PhraseTable phrases, Constraints constraints
    ) except -1 nogil
    cdef int select(self, double threshold, Whitelist& whitelist) except -1 nogil
    cdef int _lay_out(self, Sentence sentence) except -1 nogil
    cdef int _allocate(self, size_t chart) except -1 nogil
    cdef int _place_links(self, Sentence sentence) except -1 nogil
    cdef int _favour(self, Sentence sentence, PhraseTable phrases) except -1 nogil
    cdef int _steer(self, Constraints constraints) except -1 nogil
    cdef int _sweep(self) except -1 nogil
    cdef int _read_words(self, Sentence sentence) except -1 nogil
    cdef void _aim_at(self, int width) noexcept nogil
    cdef int _rescale(self, int width) except -1 nogil
    cdef int _seed_pieces(self) except -1 nogil
    cdef size_t _row(self, int label, int width) noexcept nogil
    cdef bint _is_piece(self, int label, int width) noexcept nogil
