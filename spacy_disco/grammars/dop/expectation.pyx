"""The expectation steps of EM on a treebank: for latent subcategories, and for fragments."""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, exp, log
from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

import numpy as np

cdef enum:
    SITE = -1


def expect_subcategories(
    corpus, const int32_t[:, ::1] shapes, const int64_t[::1] offsets, const double[::1] weights
):
    """Inside-outside on each tree. Returns the log likelihood, the counts, and both vectors.

    A production's weights are a block of `shapes[production]`: subcategories of the parent and
    of each child, with 1 for a child that it lacks. A node's vectors are scaled so that their
    product is its posterior.
    """
    cdef const int32_t[::1] production = corpus.production, first_child = corpus.first_child
    cdef const int32_t[::1] arity = corpus.arities
    cdef int n_nodes = len(production), widest = np.max(shapes)
    cdef double[:, ::1] inside = np.zeros((n_nodes, widest)), outside = np.zeros_like(inside)
    cdef double[::1] counts = np.zeros(len(weights)), scale = np.empty(n_nodes)
    cdef double likelihood = 0, one = 1, unused = 0, total, partial, above
    cdef double* left
    cdef double* right
    cdef double* left_outside
    cdef double* right_outside
    cdef int node, rule, child, a, b, c
    cdef int64_t entry
    outside.base[corpus.roots, 0] = 1
    with nogil:
        for node in reversed(range(n_nodes)):
            rule, child = production[node], first_child[node]
            left = &inside[child, 0] if arity[rule] > 0 else &one
            right = &inside[child + 1, 0] if arity[rule] > 1 else &one
            entry, total = offsets[rule], 0
            for a in range(shapes[rule, 0]):
                for b in range(shapes[rule, 1]):
                    partial = 0
                    for c in range(shapes[rule, 2]):
                        partial += weights[entry + c] * right[c]
                    inside[node, a] += partial * left[b]
                    entry += shapes[rule, 2]
                total += inside[node, a]
            for a in range(shapes[rule, 0]):
                inside[node, a] /= total
            scale[node] = total
            likelihood += log(total)
        for node in range(n_nodes):
            rule, child = production[node], first_child[node]
            left = &inside[child, 0] if arity[rule] > 0 else &one
            right = &inside[child + 1, 0] if arity[rule] > 1 else &one
            left_outside = &outside[child, 0] if arity[rule] > 0 else &unused
            right_outside = &outside[child + 1, 0] if arity[rule] > 1 else &unused
            entry = offsets[rule]
            for a in range(shapes[rule, 0]):
                above = outside[node, a] / scale[node]
                for b in range(shapes[rule, 1]):
                    partial, total = 0, above * left[b]
                    for c in range(shapes[rule, 2]):
                        partial += weights[entry + c] * right[c]
                        right_outside[c] += total * weights[entry + c]
                        counts[entry + c] += total * weights[entry + c] * right[c]
                    left_outside[b] += above * partial
                    entry += shapes[rule, 2]
    PyErr_CheckSignals()
    return likelihood, counts.base, inside.base, outside.base


def expect_fragments(
    corpus, fragments, const double[::1] weights, const int32_t[::1] nodes,
    const int32_t[::1] states,
):
    """The log likelihood of the trees, and how often their derivations use each state.

    `nodes` and `states` list all occurrences of the fragments, in the order of the nodes.
    """
    cdef const int32_t[::1] first_child = corpus.first_child
    cdef const int32_t[::1] production = corpus.production, arity = corpus.arities
    cdef const int32_t[::1] left = fragments.left, right = fragments.right
    cdef const double[::1] log_weights = np.log(np.maximum(weights, 1e-300))
    cdef double[::1] inside = np.full(len(first_child), -INFINITY)
    cdef double[::1] scores = np.empty(len(nodes)), counts = np.zeros(len(weights))
    cdef double[::1] reached = np.zeros(len(first_child))  # the chance that a fragment starts here
    cdef vector[int32_t] sites, stack
    cdef Py_ssize_t index
    cdef double score, best
    cdef int site, node
    reached.base[corpus.roots] = 1
    with nogil:
        for index in reversed(range(nodes.shape[0])):
            node = nodes[index]
            _find_sites(sites, stack, node, states[index], &production[0], &arity[0],
                        &first_child[0], &left[0], &right[0])
            score = log_weights[states[index]]
            for site in sites:
                score += inside[site]
            scores[index], best = score, max(score, inside[node])
            inside[node] = best + log(exp(score - best) + exp(inside[node] - best))
        for index in range(nodes.shape[0]):
            node = nodes[index]
            _find_sites(sites, stack, node, states[index], &production[0], &arity[0],
                        &first_child[0], &left[0], &right[0])
            score = reached[node] * exp(scores[index] - inside[node])
            counts[states[index]] += score
            for site in sites:
                reached[site] += score
    return inside.base[corpus.roots].sum(), counts.base


cdef int _find_sites(
    vector[int32_t]& sites, vector[int32_t]& stack, int node, int state, const int32_t* production,
    const int32_t* arity, const int32_t* first_child, const int32_t* left, const int32_t* right,
) except -1 nogil:
    """The nodes at the substitution sites of a fragment that occurs at this node."""
    cdef int child, below
    sites.clear()
    while True:
        for child in range(arity[production[node]]):
            below = right[state] if child else left[state]
            if below == SITE:
                sites.push_back(first_child[node] + child)
            else:
                stack.push_back(first_child[node] + child)
                stack.push_back(below)
        if stack.empty():
            return 0
        node, state = stack[stack.size() - 2], stack.back()
        stack.resize(stack.size() - 2)
