"""Hash-consing: binary fragments as a graph in which equal subtrees are one state."""

from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.vector cimport vector

import numpy as np

cdef enum:
    SITE = -1
    EMPTY = -1


def share_subtrees(const int32_t[::1] preorder, const int64_t[::1] ends, const int32_t[::1] arity):
    """Return each state's production, left child and right child, and each fragment's state.

    The first states are the bare productions, and every state comes after its children.
    """
    cdef int n_states = len(arity), fragment, production, left, right, state
    cdef int64_t position
    cdef int32_t[:, ::1] states = np.empty((n_states + len(preorder), 3), np.int32)
    cdef int32_t[::1] tops = np.empty(len(ends), np.int32)
    cdef int32_t[::1] table = np.full(1 << len(preorder).bit_length(), EMPTY, np.int32)
    cdef uint64_t bucket, mask = len(table) - 1
    cdef vector[int32_t] stack
    with nogil:
        for state in range(n_states):
            states[state, 0], states[state, 1], states[state, 2] = state, SITE, SITE
        for fragment in range(ends.shape[0]):
            for position in reversed(range(ends[fragment - 1] if fragment else 0, ends[fragment])):
                state = production = preorder[position]
                left = _pop(stack) if production != SITE and arity[production] > 0 else SITE
                right = _pop(stack) if production != SITE and arity[production] > 1 else SITE
                if left != SITE or right != SITE:
                    bucket = _hash(production, left, right) & mask
                    state = table[bucket]
                    while state != EMPTY and not (
                        states[state, 0] == production
                        and states[state, 1] == left
                        and states[state, 2] == right
                    ):
                        bucket = (bucket + 1) & mask
                        state = table[bucket]
                    if state == EMPTY:
                        state = table[bucket] = n_states
                        states[state, 0] = production
                        states[state, 1], states[state, 2] = left, right
                        n_states += 1
                stack.push_back(state)
            tops[fragment] = _pop(stack)
    return *np.asarray(states)[:n_states].T.copy(), np.asarray(tops)


cdef inline int32_t _pop(vector[int32_t]& stack) noexcept nogil:
    cdef int32_t top = stack.back()
    stack.pop_back()
    return top


cdef inline uint64_t _hash(uint64_t production, uint64_t left, uint64_t right) noexcept nogil:
    cdef uint64_t odd = 0x9E3779B97F4A7C15ULL
    return (((production * odd + left) * odd + right) * odd) >> 30
