# An LCFRS indexed for bottom-up parsing. It is read-only, so threads share it.
#
# A yield function is a path through a trie: one step for each part of either child and each gap,
# from left to right. Two spans thus lead to their pattern in one scan of their boundaries.

from libc.stdint cimport int32_t, uint64_t
from libcpp.vector cimport vector

from .forest cimport NONE

cdef enum:
    GAP = 2  # the other two steps are the children


cdef struct Rule:
    int32_t parent
    int32_t number
    float log_weight
    int32_t group  # the parent's


cdef struct Bucket:
    uint64_t key
    uint64_t groups  # a Bloom filter of the parents'
    int32_t first
    int32_t last


# Bloom filters of the rules in which a label is a child.
cdef struct Uses:
    uint64_t right_siblings, left_siblings
    uint64_t groups_as_left, groups_as_right, groups_as_only  # of the parents


cdef class RuleIndex:
    cdef int n_labels, goal, max_fan_out
    cdef vector[double] weight  # by rule number
    cdef vector[int32_t] rank  # by label: the order in which the items of a span are finished
    cdef vector[char] is_piece

    cdef vector[int32_t] trie
    cdef vector[Rule] binary, unary
    cdef vector[Bucket] buckets
    cdef vector[Uses] uses  # by label
    cdef vector[int32_t] first_unary  # by child

    # Labels whose parts answer to the same labels of the stage before are pruned as a group.
    cdef vector[int32_t] group
    cdef vector[vector[int32_t]] group_parts


cdef inline uint64_t label_bit(int label) noexcept nogil:
    return 1ULL << (label & 63)


cdef inline uint64_t rule_key(uint64_t left, uint64_t right, uint64_t pattern) noexcept nogil:
    return left << 42 | right << 20 | pattern


cdef inline size_t home_of(RuleIndex index, uint64_t key) noexcept nogil:
    return (key * 0x9E3779B97F4A7C15ULL) >> 38 & (index.buckets.size() - 1)


cdef inline Bucket* find_bucket(RuleIndex index, uint64_t key) noexcept nogil:
    """The binary rules with this key, or the empty bucket where they would go."""
    cdef size_t place = home_of(index, key), mask = index.buckets.size() - 1
    while index.buckets[place].key != key and index.buckets[place].first != NONE:
        place = (place + 1) & mask
    return &index.buckets[place]
