# optimize: -O3
"""The expectation steps of EM on a treebank: for latent subcategories, and for fragments."""

from libc.math cimport INFINITY, exp, log
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

import numpy as np

cdef enum:
    SITE = -1


cdef extern from "blocks.hpp" namespace "blocks" nogil:
    void find_inside(
        const int32_t* shape, const double* weights, const double* left, const double* right,
        double* inside,
    )
    void add_outside(
        const int32_t* shape, const double* weights, const double* left, const double* right,
        const double* outside, double scale, double* left_outside, double* right_outside,
        double* counts,
    )


def expect_subcategories(
    corpus, const int32_t[::1] bounds, const int32_t[:, ::1] shapes, const int64_t[::1] offsets,
    const double[::1] weights, double[:, :, ::1] vectors=None,
):
    """Inside-outside on the trees between the `bounds`. Returns the log likelihood and the counts.

    A production's weights are a block of `shapes[production]`: subcategories of the parent and
    of each child, with 1 for a child that it lacks. `vectors` receives the inside and the outside
    of each node, scaled so that their product is its posterior.
    """
    cdef const int32_t[::1] production = corpus.production, first_child = corpus.first_child
    cdef const int32_t[::1] arity = corpus.arities
    cdef size_t width = np.max(shapes), here, left, right, absent
    cdef double[::1] counts = np.zeros(len(weights))
    cdef vector[double] inside, outside, scale  # of one tree, so that they stay in the cache
    cdef double likelihood = 0, product = 1, total
    cdef int tree, root, size, node, rule, a
    with nogil:
        for tree in range(bounds.shape[0] - 1):
            root, size = bounds[tree], bounds[tree + 1] - bounds[tree]
            absent = size * width  # Two more cells stand for the children that a node lacks.
            inside.assign(absent + 2, 0)
            outside.assign(absent + 2, 0)
            scale.resize(size)
            inside[absent] = inside[absent + 1] = outside[0] = 1
            for node in reversed(range(size)):
                rule, here = production[root + node], node * width
                left = (first_child[root + node] - root) * width if arity[rule] else absent
                right = left + width if arity[rule] > 1 else absent + 1
                find_inside(
                    &shapes[rule, 0], &weights[offsets[rule]], &inside[left], &inside[right],
                    &inside[here],
                )
                total = 0
                for a in range(shapes[rule, 0]):
                    total += inside[here + a]
                for a in range(shapes[rule, 0]):
                    inside[here + a] /= total
                scale[node] = total
                product *= total
                if not 1e-100 < product < 1e100:
                    likelihood, product = likelihood + log(product), 1
            for node in range(size):
                rule, here = production[root + node], node * width
                left = (first_child[root + node] - root) * width if arity[rule] else absent
                right = left + width if arity[rule] > 1 else absent + 1
                add_outside(
                    &shapes[rule, 0], &weights[offsets[rule]], &inside[left], &inside[right],
                    &outside[here], scale[node], &outside[left], &outside[right],
                    &counts[offsets[rule]],
                )
            if vectors is not None:
                memcpy(&vectors[0, root, 0], inside.data(), absent * sizeof(double))
                memcpy(&vectors[1, root, 0], outside.data(), absent * sizeof(double))
    return likelihood + log(product), counts.base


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
