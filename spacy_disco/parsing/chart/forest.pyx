"""Inside-outside, Viterbi and pruning on the packed forest."""

cimport cython
from libc.math cimport INFINITY, exp, fmax, log

from ..._util.interrupts cimport check_interrupt, check_interrupt_at

# Outside these totals, products near the goal could underflow or overflow.
cdef double SMALLEST_TOTAL = 1e-150, LARGEST_TOTAL = 1e150
# In edges. Room for so many saves growing a vector step by step.
cdef size_t USUAL_DERIVATION = 128


@cython.final
cdef class Forest:
    def __init__(self, edges=(), int goal=NONE):
        """Start empty, or from `(head, left, right, weight)` tuples in topological order."""
        self.goal = goal
        for rule, (head, left, right, weight) in enumerate(edges):
            self.edges.push_back(Edge(head, left, right, rule, weight))
            self.items.resize(max(head + 1, self.items.size()))

    def posteriors(self):
        """The logarithm of the total weight, and each edge's share of it."""
        return self.find_posteriors(), self.posterior

    cdef void clear(self) noexcept nogil:
        self.items.clear()
        self.edges.clear()
        self.goal = NONE
        self.log_scale = 0

    cdef double sum_inside(self) except? -1 nogil:
        """Fill `inside`, and return the logarithm of the total weight."""
        _sum_inside(self)
        if not SMALLEST_TOTAL < self.inside[self.goal] < LARGEST_TOTAL:
            self._rebalance(True)
            _sum_inside(self)
        return log(self.inside[self.goal]) + self.log_scale

    cdef double find_posteriors(self) except? -1 nogil:
        """Fill `posterior`, and return the logarithm of the total weight."""
        cdef double total = self.sum_inside(), above, left, right
        cdef const Edge* edge
        cdef int index
        check_interrupt()
        self.outside.assign(self.items.size(), 0)
        self.posterior.resize(self.edges.size())
        self.outside[self.goal] = 1 / self.inside[self.goal]
        for index in reversed(range(self.edges.size())):
            edge = &self.edges[index]
            above = self.outside[edge.head] * edge.weight
            if edge.right != NONE:
                left, right = self.inside[edge.left], self.inside[edge.right]
                self.outside[edge.left] += above * right
                self.outside[edge.right] += above * left
                above *= left * right
            elif edge.left != NONE:
                self.outside[edge.left] += above
                above *= self.inside[edge.left]
            self.posterior[index] = above
        return total

    cdef double viterbi(self) except? -1 nogil:
        """Fill `best` and `best_edge`, and return the logarithm of the greatest weight."""
        _viterbi(self)
        if self.best[self.goal] < SMALLEST_TOTAL:
            self._rebalance(False)
            _viterbi(self)
        return log(self.best[self.goal]) + self.log_scale

    cdef int maximize(self, const double* gains) except -1 nogil:
        """Fill `best` and `best_edge` for the greatest sum of the edges' gains."""
        cdef const Edge* edge
        cdef double score
        cdef size_t index
        check_interrupt()
        self.best.assign(self.items.size(), -INFINITY)
        self.best_edge.assign(self.items.size(), NONE)
        for index in range(self.edges.size()):
            edge = &self.edges[index]
            score = gains[index]
            if edge.left != NONE:
                score += self.best[edge.left]
            if edge.right != NONE:
                score += self.best[edge.right]
            if score > self.best[edge.head] or self.best_edge[edge.head] == NONE:
                self.best[edge.head] = score
                self.best_edge[edge.head] = index
        return 0

    cdef int best_derivation(self, Derivation& derivation) except -1 nogil:
        """Follow `best_edge` down from the goal."""
        cdef vector[int32_t] stack
        cdef const Edge* edge
        derivation.clear()
        derivation.reserve(USUAL_DERIVATION)
        stack.reserve(USUAL_DERIVATION)
        stack.push_back(self.goal)
        while not stack.empty():
            derivation.push_back(self.best_edge[stack.back()])
            stack.pop_back()
            edge = &self.edges[derivation.back()]
            if edge.right != NONE:
                stack.push_back(edge.right)
            if edge.left != NONE:
                stack.push_back(edge.left)
        return 0

    cdef int prune(self, double threshold) except -1 nogil:
        """Drop the edges with a lower posterior, but never the last derivation."""
        cdef vector[char] kept
        cdef Derivation likeliest
        cdef int index
        self.maximize(self.posterior.data())
        self.best_derivation(likeliest)
        kept.resize(self.edges.size())
        for index in range(<int>self.edges.size()):
            kept[index] = self.posterior[index] >= threshold
        for index in likeliest:
            kept[index] = True
        return self.keep(kept)

    cdef int keep(self, vector[char]& kept) except -1 nogil:
        """Reduce the forest to the derivations that use only the marked edges."""
        cdef int index, size = 0, n_edges = self.edges.size(), n_items = self.items.size()
        cdef Edge edge
        check_interrupt()
        self._alive.assign(n_items, False)
        for index in range(n_edges):
            if kept[index]:
                edge = self.edges[index]
                kept[index] = (
                    (edge.left == NONE or self._alive[edge.left])
                    and (edge.right == NONE or self._alive[edge.right])
                )
                self._alive[edge.head] |= kept[index]
        self._alive.assign(n_items, False)
        self._alive[self.goal] = True
        for index in reversed(range(n_edges)):
            if kept[index]:
                edge = self.edges[index]
                kept[index] = self._alive[edge.head]
                if edge.left != NONE:
                    self._alive[edge.left] |= kept[index]
                if edge.right != NONE:
                    self._alive[edge.right] |= kept[index]
        self._renumbered.resize(n_items + 1)
        cdef int32_t* renumbered = self._renumbered.data() + 1
        renumbered[<int>NONE] = NONE
        for index in range(n_items):
            if self._alive[index]:
                renumbered[index] = size
                self.items[size] = self.items[index]
                size += 1
        self.items.resize(size)
        self.goal = renumbered[self.goal]
        size = 0
        for index in range(n_edges):
            if kept[index]:
                edge = self.edges[index]
                edge.head = renumbered[edge.head]
                edge.left, edge.right = renumbered[edge.left], renumbered[edge.right]
                self.edges[size] = edge
                size += 1
        self.edges.resize(size)
        return 0

    cdef int _rebalance(self, bint summed) except -1 nogil:
        """Move weight between edges until each item's best derivation, or their sum, weighs 1.

        Whole derivations keep their ratios, so posteriors and rankings stand. Long sentences
        pay for these logarithms, and the others do without any.
        """
        cdef vector[double] logs, totals
        cdef Edge* edge
        cdef size_t index
        logs.resize(self.edges.size())
        totals.resize(self.items.size(), -INFINITY)
        for index in range(self.edges.size()):
            edge = &self.edges[index]
            check_interrupt_at(index)
            logs[index] = log(edge.weight)
            if edge.left != NONE:
                logs[index] += totals[edge.left]
            if edge.right != NONE:
                logs[index] += totals[edge.right]
            totals[edge.head] = (
                add_logs(totals[edge.head], logs[index]) if summed
                else fmax(totals[edge.head], logs[index])
            )
        for index in range(self.edges.size()):
            edge = &self.edges[index]
            edge.weight = exp(logs[index] - totals[edge.head]) if logs[index] > -INFINITY else 0
        self.log_scale += totals[self.goal]
        return 0


cdef inline double _product(const Edge* edge, const double* values) noexcept nogil:
    if edge.right != NONE:
        return edge.weight * values[edge.left] * values[edge.right]
    return edge.weight * values[edge.left] if edge.left != NONE else edge.weight


cdef int _sum_inside(Forest forest) except -1 nogil:
    cdef size_t index
    check_interrupt()
    forest.inside.assign(forest.items.size(), 0)
    cdef double* inside = forest.inside.data()
    for index in range(forest.edges.size()):
        inside[forest.edges[index].head] += _product(&forest.edges[index], inside)
    return 0


cdef int _viterbi(Forest forest) except -1 nogil:
    cdef size_t index
    cdef double score
    cdef int head
    check_interrupt()
    forest.best.assign(forest.items.size(), -1)
    forest.best_edge.resize(forest.items.size())
    for index in range(forest.edges.size()):
        head = forest.edges[index].head
        score = _product(&forest.edges[index], forest.best.data())
        if score > forest.best[head]:
            forest.best[head], forest.best_edge[head] = score, index
    return 0
