# The first chart: CKY inside-outside over every span and label of a small PCFG.
#
# Its cells are plain float32 arrays and never become edges. All that leaves it is the whitelist
# of labelled spans whose posterior is above a threshold (Charniak et al. 2006).

from libc.stdint cimport int32_t, uint8_t
from libcpp cimport bool
from libcpp.vector cimport vector

from ..input.sentence cimport Sentence, Whitelist
from .boundaries cimport BoundaryFactors
from .boosting cimport Booster
from .constraints cimport Constraints
from .phrase_table cimport PhraseTable


cdef extern from "dense_kernels.hpp" namespace "disco" nogil:
    enum:
        MAX_LANES

    struct Term:
        int32_t target, source
        float weight

    struct Run:
        int32_t label, size

    struct Partner:
        int32_t label, pair

    struct Runs:
        const Run* runs
        const Partner* partners
        int n_runs

    struct Family:
        Runs by_left, by_right
        const Term* rules
        const int32_t* first_rule
        int n_pairs

    struct Link:
        int32_t parent, child, weights

    struct Step:
        float* inside
        float* outside
        const int32_t* offsets
        const int32_t* rows
        int first_label, n_labels, width, n_starts
        Family families[2]
        int n_families
        const Link* links[2]
        int n_links[2]
        const Term* unary
        int n_unary
        const float* factors
        int stride
        const float* boosts
        float* odds
        float* cell
        float* sums
        float least
        uint8_t* any_likely
        uint8_t* is_likely
        uint8_t* is_needed
        Run* runs
        Partner* partners
        Link* likely_links

    struct Kernels:
        int lanes
        void (*inside)(Step) noexcept nogil
        void (*outside)(Step) noexcept nogil
        void (*link)(float*, const Term*, int, int, bool) noexcept nogil

    Kernels widest_kernels(int max_lanes)
    unsigned flush_subnormals()
    void restore_subnormals(unsigned before)


# The binary rules as the kernels read them. The grammar's copy has labels, and the chart's has
# their offsets for the sentence at hand.
cdef struct Tables:
    vector[Run] runs[4]  # for each family, by left and by right
    vector[Partner] partners[4]
    vector[Link] links[2]
    vector[Term] tags_to_links


cdef class DenseGrammar:
    cdef int n_labels, n_tags, n_links, goal
    cdef Tables tables
    cdef vector[Term] rules[2]  # for each family, from pairs to parents
    cdef vector[int32_t] first_rule[2]
    cdef vector[Term] unary
    cdef int n_tag_unary  # these come first
    cdef vector[char] is_piece  # by label: whether it may stand alone in a partial parse


cdef class DenseChart:
    cdef Booster booster
    cdef DenseGrammar grammar
    cdef BoundaryFactors boundaries
    cdef Kernels kernels
    cdef int length
    cdef Step step
    cdef Tables tables
    cdef vector[int32_t] offsets, rows
    cdef vector[float] memory, boosts
    cdef vector[uint8_t] flags
    cdef vector[Run] runs
    cdef vector[Partner] partners
    cdef vector[Link] links

    cdef int parse(
        self, Sentence sentence, PhraseTable phrases, Constraints constraints
    ) except -1 nogil
    cdef int select(self, double threshold, Whitelist& whitelist) except -1 nogil
    cdef int _lay_out(self, Sentence sentence) except -1 nogil
    cdef int _place_rules(self, Sentence sentence) except -1 nogil
    cdef int _favour(self, Sentence sentence, PhraseTable phrases) except -1 nogil
    cdef int _steer(self, Constraints constraints) except -1 nogil
    cdef void _link(self, bint back) noexcept nogil
    cdef int _read_words(self, Sentence sentence) except -1 nogil
    cdef void _aim_at(self, int width) noexcept nogil
    cdef int _rescale(self, int width) except -1 nogil
    cdef int _seed_pieces(self) except -1 nogil
    cdef size_t _row(self, int label, int width) noexcept nogil
    cdef bint _is_piece(self, int label, int width) noexcept nogil
