# The agenda-based LCFRS parser (Kallmeyer and Maier 2010), which is CKY when the fan-out is 1.
#
# The forest is exhaustive, so the agenda need not be ordered by probability. It holds spans, the
# smallest first, which finishes all the children of an item before the item. A span is filled by
# trying each filled span inside it with the same first word as the left child; the rest of the
# span is then the right child, and the two fix the yield function.
#
# With a whitelist, the agenda holds the spans whose parts are on it. Without, a span gets on the
# agenda when some rule can join two filled spans into it.

from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.vector cimport vector

from .builder cimport ForestBuilder
from ..input.sentence cimport Sentence, Whitelist


cdef struct Cell:
    int32_t first_item
    int32_t last_item
    uint64_t labels  # a Bloom filter


cdef struct Filled:
    uint64_t first_word  # of the bits: the one with the span's first position
    int32_t span


# Two items that may have a rule.
cdef struct Pair:
    uint64_t key
    int32_t left
    int32_t right


cdef struct Pending:
    int32_t left
    int32_t right
    int32_t rule
    int32_t next


cdef struct Open:
    int32_t label
    int32_t first_edge  # in a list of `Pending`
    float score  # Viterbi, as a logarithm
    bint finished


cdef class AgendaParser(ForestBuilder):
    cdef int length, n_group_words
    cdef bint pruned
    cdef int64_t work, next_check  # in comparisons
    cdef vector[vector[int32_t]] agenda  # spans by size
    cdef vector[vector[Filled]] filled  # by first position
    cdef vector[Cell] cells  # by span
    cdef vector[uint64_t] allowed  # by span: a bit for each group of labels
    cdef vector[float] scores  # by item
    cdef vector[uint64_t] bits

    # The span being filled.
    cdef const uint64_t* allowed_here
    cdef uint64_t groups_here  # a Bloom filter of the same
    cdef vector[Pair] pairs
    cdef size_t n_pairs  # the rest of them is room
    cdef vector[Open] open
    cdef vector[int32_t] place  # by label, in `open`
    cdef vector[Pending] pending

    cdef int _reset(self, int length) except -1 nogil
    cdef int _enqueue(self, int first, int size) except -1 nogil
    cdef int _enqueue_whitelist(self, Whitelist& whitelist, double threshold) except -1 nogil
    cdef int _enqueue_parts(
        self, Whitelist& whitelist, int group, size_t part, int first, int size, int after,
        double needed, double mass,
    ) except -1 nogil
    cdef int _enqueue_unions(self, int span) except -1 nogil
    cdef int _fill(self, Sentence sentence, int span) except -1 nogil
    cdef int _can_join(self, int left, int right, int pattern) except -1 nogil
    cdef int _pair_up(self, int left, int right, int pattern, uint64_t groups) except -1 nogil
    cdef int _apply_rules(self) except -1 nogil
    cdef int _pattern(self, int left, int right) noexcept nogil
    cdef int _over_budget(self) except -1 nogil
    cdef int _offer(self, int label, int left, int right, int rule, float score) except -1 nogil
    cdef int _finish(self, Sentence sentence, int span) except -1 nogil
