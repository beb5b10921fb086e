"""Two log-linear classifiers over the hashed features of a span.

The first says whether any node covers the span. The second says which chain of nodes does, given
that there is one. A feature has a weight only for the chains that it was seen with.
"""

cimport cython
from libc.math cimport expf
from libc.stdint cimport int32_t, uint32_t
from libcpp.vector cimport vector

from .features cimport Arcs, Features

import numpy as np

# The share of a node's probability that any part gets, seen in training or not.
cdef float SMOOTHING = 1e-3


@cython.final
cdef class SpanClassifier:
    cdef const float[::1] node_weights, chain_weights
    cdef const int32_t[::1] first_pair, pair_chain
    cdef vector[vector[int32_t]] chains
    cdef uint32_t mask
    cdef int n_parts

    def __init__(self, weights, chains, int n_parts):
        """Each of the `chains` lists its parts by number."""
        self.node_weights, self.first_pair, self.pair_chain, self.chain_weights = weights
        self.chains, self.n_parts, self.mask = chains, n_parts, len(self.node_weights) - 1

    def predict(self, Arcs arcs, float least):
        """The first and last word of each span of at least this probability, and its parts'."""
        cdef vector[int32_t] spans
        cdef vector[float] parts, chances = vector[float](self.chains.size())
        cdef Features features
        cdef int first, last, chain, part
        cdef size_t row
        cdef float chance
        with nogil:
            for last in range(arcs.length):
                for first in range(last + 1):
                    if not arcs.describe(first, last, &features):
                        continue
                    chance = _find_node(&self.node_weights[0], self.mask, &features)
                    if chance < least:
                        continue
                    spans.push_back(first)
                    spans.push_back(last)
                    row = parts.size()
                    parts.resize(row + self.n_parts, chance * SMOOTHING)
                    self.find_chains(&features, chances.data())
                    for chain in range(<int>chances.size()):
                        if chances[chain] > 0:
                            for part in self.chains[chain]:
                                parts[row + part] += chance * (1 - SMOOTHING) * chances[chain]
        return (
            np.frombuffer((<char*>spans.data())[: 4 * spans.size()], np.int32).reshape(-1, 2),
            np.frombuffer((<char*>parts.data())[: 4 * parts.size()], "f").reshape(-1, self.n_parts),
        )

    cdef void find_chains(self, const Features* features, float* chances) noexcept nogil:
        cdef const int32_t* pair_chain = &self.pair_chain[0]
        cdef const float* weights = &self.chain_weights[0]
        cdef int index, pair, row, chain, n_chains = self.chains.size()
        cdef float top = 0, total = 0
        for chain in range(n_chains):
            chances[chain] = 0
        for index in range(features.size):
            row = features.codes[index] & self.mask
            for pair in range(self.first_pair[row], self.first_pair[row + 1]):
                chances[pair_chain[pair]] += weights[pair]
        top = chances[0]
        for chain in range(n_chains):
            top = max(top, chances[chain])
        for chain in range(n_chains):
            chances[chain] = expf(chances[chain] - top) if chances[chain] > top - 12 else 0
            total += chances[chain]
        for chain in range(n_chains):
            chances[chain] /= total


cdef float _find_node(const float* weights, uint32_t mask, const Features* features) noexcept nogil:
    cdef float score = 0
    cdef int index
    for index in range(features.size):
        score += weights[features.codes[index] & mask]
    return 1 / (1 + expf(-score))
