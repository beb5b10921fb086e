# The states of a tree-substitution grammar, each found by its rule and the states of its children.
#
# The table is far larger than a cache, so a lookup is split into steps that can each be taken for
# many keys at once: ask a small Bloom filter, fetch the line, and only then read it.

from libc.stdint cimport int32_t, uint8_t, uint64_t
from libcpp.vector cimport vector


cdef struct Key:
    int32_t rule
    int32_t left  # a state, or SITE
    int32_t right


# A role is a place in a rule: twice the rule's number, plus one for the right child.
cdef struct State:
    Key key
    int32_t number
    uint64_t roles  # a Bloom filter of the roles that the state has in larger ones
    double weight


cdef class FragmentIndex:
    cdef int n_rules
    cdef vector[uint64_t] role_bit  # by role
    cdef vector[uint64_t] word_roles  # by entry of the lexicon
    cdef vector[char] is_right_rarer  # by state: whether fewer states share that child
    cdef const int32_t[::1] counts
    cdef const double[::1] weights

    cdef vector[uint64_t] filter
    cdef State* slots  # a free one has the rule NONE
    cdef size_t n_slots
    cdef uint8_t[::1] memory


cdef inline uint64_t code_of(Key key) noexcept nogil:
    cdef uint64_t code = (<uint64_t>key.rule << 32) + key.left
    code = ((code * 0x9E3779B97F4A7C15ULL) + key.right) * 0xBF58476D1CE4E5B9ULL
    return code ^ code >> 32


cdef inline uint64_t* filter_word(FragmentIndex index, uint64_t code) noexcept nogil:
    return &index.filter[code >> 12 & (index.filter.size() - 1)]


cdef inline uint64_t filter_bits(uint64_t code) noexcept nogil:
    return 1ULL << (code & 63) | 1ULL << (code >> 6 & 63)


cdef inline bint may_have(FragmentIndex index, uint64_t code) noexcept nogil:
    return filter_bits(code) & ~filter_word(index, code)[0] == 0


cdef inline State* home_of(FragmentIndex index, uint64_t code) noexcept nogil:
    return index.slots + ((code >> 32) * index.n_slots >> 32)


cdef inline State* find_state(FragmentIndex index, Key key, uint64_t code) noexcept nogil:
    """The state with this key, or the free slot where it would go."""
    cdef State* slot = home_of(index, code)
    while slot.key.rule >= 0 and (
        (slot.key.rule != key.rule) | (slot.key.left != key.left) | (slot.key.right != key.right)
    ):
        slot += 1
        if slot == index.slots + index.n_slots:
            slot = index.slots
    return slot
