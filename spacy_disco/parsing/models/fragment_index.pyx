"""A `FragmentGrammar` as a hash table."""

cimport cython
from libc.string cimport memset

from ..chart.forest cimport NONE
from .model cimport SITE

import numpy as np

from ..._util.pages import table_bytes


@cython.final
cdef class FragmentIndex:
    """It is read-only, so threads share it."""

    def __init__(self, fragments, grammar):
        cdef const int32_t[::1] rule = fragments.production
        cdef const int32_t[::1] left = fragments.left, right = fragments.right
        cdef int state, n_states = len(rule)
        cdef vector[uint64_t] roles = vector[uint64_t](n_states)
        cdef vector[int32_t] n_parents = vector[int32_t](n_states)
        cdef uint64_t code
        cdef Key key
        self.n_rules, self.counts, self.weights = len(grammar), fragments.count, fragments.weight
        self.role_bit = _role_bits(grammar).tolist()
        for state in range(n_states):
            if left[state] != SITE:
                roles[left[state]] |= self.role_bit[2 * rule[state]]
                n_parents[left[state]] += 1
            if right[state] != SITE:
                roles[right[state]] |= self.role_bit[2 * rule[state] + 1]
                n_parents[right[state]] += 1
        self.is_right_rarer.resize(n_states)
        for state in range(n_states):
            if left[state] != SITE and right[state] != SITE:
                self.is_right_rarer[state] = n_parents[right[state]] < n_parents[left[state]]
        self.filter.resize(1 << (n_states // 8).bit_length())
        self.n_slots = 2 * n_states + 1
        self.memory = table_bytes(self.n_slots * sizeof(State))
        self.slots = <State*>&self.memory[0]
        memset(self.slots, NONE, self.n_slots * sizeof(State))
        for state in range(n_states):
            if rule[state] >= self.n_rules:
                self.word_roles.push_back(roles[state])
                continue
            key = Key(rule[state], left[state], right[state])
            code = code_of(key)
            filter_word(self, code)[0] |= filter_bits(code)
            find_state(self, key, code)[0] = State(key, state, roles[state], self.weights[state])


def _role_bits(grammar):
    """Give the commonest roles of each label a bit of their own, and let the rest share."""
    label = np.column_stack((grammar.left, grammar.right)).ravel()
    order = np.lexsort((-np.repeat(grammar.count, 2), label))
    rank = np.empty(len(label), np.int64)
    rank[order] = np.arange(len(label)) - np.searchsorted(label[order], label[order])
    return np.uint64(1) << np.where(rank < 32, rank, 32 + rank % 32).astype(np.uint64)
