"""The treebank grammar as the simplest model, and the base of the finer ones."""

from libc.math cimport INFINITY
from libc.stdint cimport INT32_MAX

from ..chart.forest cimport NONE, Edge


cdef class Model:
    def __cinit__(self):
        self.derivations, self.max_edges = Forest(), INT32_MAX

    def __init__(self, counts, probabilities):
        self.counts, self.probabilities = counts, probabilities

    cdef int expand(self, Forest forest, Sentence sentence, int k, double cost) except -1 nogil:
        """Build a forest of this model's own derivations.

        It must have the best `k`, or all for 0, when each fragment has this further `cost` in
        log probability. If all would be over the budget, it is left without a goal.
        """
        cdef size_t index
        self.derivations.items = forest.items
        self.derivations.edges = forest.edges
        self.derivations.goal, self.derivations.log_scale = forest.goal, forest.log_scale
        for index in range(forest.edges.size()):
            self.derivations.edges[index].rule = index
        for index in range(forest.items.size()):
            self.derivations.items[index].label = SITE
        return 0

    cdef double weigh(self, Forest forest, Sentence sentence, const double* odds) except? -1 nogil:
        """Fill the forest's `posterior`, and return the logarithm of its probability.

        `odds` may give a further factor for each item, which only the posteriors have. If the
        work would be over the budget, the result is `INFINITY`.
        """
        cdef size_t index
        cdef int origin
        cdef Edge* edge
        self.expand(forest, sentence, 0, 0)
        if self.derivations.goal == NONE:
            return INFINITY
        cdef double plain = self.derivations.sum_inside() if odds != NULL else 0
        for index in range(self.derivations.edges.size() if odds != NULL else 0):
            edge = &self.derivations.edges[index]
            if edge.rule != NONE:
                edge.weight *= odds[forest.edges[edge.rule].head]
        cdef double total = self.derivations.find_posteriors()
        forest.posterior.assign(forest.edges.size(), 0)
        for index in range(self.derivations.edges.size()):
            origin = self.derivations.edges[index].rule
            if origin != NONE:
                forest.posterior[origin] += self.derivations.posterior[index]
        return plain if odds != NULL else total

    cdef double total(self, Forest forest, Sentence sentence) except? -1 nogil:
        """The logarithm of the forest's probability. It also expands the forest, for `k=1`."""
        self.expand(forest, sentence, 1, 0)
        return self.derivations.sum_inside()

    cdef int project(self, Derivation& derivation) except -1 nogil:
        """Turn one of the `derivations` into the edges of the forest that it refines."""
        cdef size_t index, size = 0
        for index in range(derivation.size()):
            derivation[size] = self.derivations.edges[derivation[index]].rule
            size += derivation[size] != NONE
        derivation.resize(size)
        return 0

    cdef Usage usage(
        self, Forest forest, const Derivation& derivation, size_t place
    ) noexcept nogil:
        """The fragment that starts at this place in one of the `derivations` for `k=1`."""
        cdef int rule = forest.edges[self.derivations.edges[derivation[place]].rule].rule
        return Usage(self.counts[rule], self.probabilities[rule])
