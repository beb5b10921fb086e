"""Exact lazy k-best derivations."""

cimport cython
from libc.math cimport log
from libcpp cimport bool
from libcpp.algorithm cimport pop_heap, push_heap

from ..._util.interrupts cimport check_interrupt_at
from .forest cimport NONE, Edge


cdef bool _lighter(const Ranked& first, const Ranked& second) noexcept nogil:
    if first.weight != second.weight:
        return first.weight < second.weight
    return first.edge > second.edge


@cython.final
cdef class KBest:
    def __init__(self, Forest forest):
        self.forest = forest

    def derivations(self, int k):
        """The best `k` or fewer, each as the logarithm of its weight and its edges."""
        cdef Derivation edges
        cdef int goal = self.forest.goal
        best = []
        for rank in range(self.search(k)):
            edges.clear()
            self.derivation(goal, rank, edges)
            best.append((log(self.found[goal][rank].weight) + self.forest.log_scale, edges))
        return best

    cdef int search(self, int k) except -1 nogil:
        """Find up to `k` derivations of the goal, and return how many there are."""
        cdef int index, head, n_items = self.forest.items.size()
        self.forest.viterbi()
        self.found.clear()
        self.candidates.clear()
        self.found.resize(n_items)
        self.candidates.resize(n_items)
        self._exhausted.assign(n_items, False)
        self._first_edge.assign(n_items, NONE)
        self._next_edge.resize(self.forest.edges.size())
        for index in range(<int>self.forest.edges.size()):
            head = self.forest.edges[index].head
            self._next_edge[index] = self._first_edge[head]
            self._first_edge[head] = index
        self._reach(self.forest.goal, k - 1)
        return self.found[self.forest.goal].size()

    cdef int _reach(self, int item, int rank) except -1 nogil:
        """Find the item's derivations up to this rank. Returns whether it has that many."""
        cdef vector[Ranked]* found = &self.found[item]
        cdef vector[Ranked]* heap = &self.candidates[item]
        cdef Ranked last
        cdef const Edge* edge
        cdef int index
        while <int>found.size() <= rank and not self._exhausted[item]:
            check_interrupt_at(found.size())
            if found.empty():
                index = self._first_edge[item]
                while index != NONE:
                    self._propose(index, 0, 0)
                    index = self._next_edge[index]
            else:
                # The left rank grows only along right rank 0, so nothing is proposed twice.
                last = found.back()
                edge = &self.forest.edges[last.edge]
                if edge.right != NONE and self._reach(edge.right, last.right_rank + 1):
                    self._propose(last.edge, last.left_rank, last.right_rank + 1)
                if edge.left != NONE and last.right_rank == 0:
                    if self._reach(edge.left, last.left_rank + 1):
                        self._propose(last.edge, last.left_rank + 1, 0)
            if heap.empty():
                self._exhausted[item] = True
            else:
                pop_heap(heap.begin(), heap.end(), &_lighter)
                found.push_back(heap.back())
                heap.pop_back()
        return <int>found.size() > rank

    cdef int _propose(self, int index, int left_rank, int right_rank) except -1 nogil:
        cdef const Edge* edge = &self.forest.edges[index]
        cdef vector[Ranked]* heap = &self.candidates[edge.head]
        cdef double weight = edge.weight
        if edge.left != NONE:
            weight *= _weight(self, edge.left, left_rank)
        if edge.right != NONE:
            weight *= _weight(self, edge.right, right_rank)
        heap.push_back(Ranked(weight, index, left_rank, right_rank))
        push_heap(heap.begin(), heap.end(), &_lighter)
        return 0

    cdef int derivation(self, int item, int rank, Derivation& edges) except -1 nogil:
        """Append the edges of one derivation."""
        self._reach(item, rank)
        cdef Ranked ranked = self.found[item][rank]
        cdef const Edge* edge = &self.forest.edges[ranked.edge]
        edges.push_back(ranked.edge)
        if edge.left != NONE:
            self.derivation(edge.left, ranked.left_rank, edges)
        if edge.right != NONE:
            self.derivation(edge.right, ranked.right_rank, edges)
        return 0

    cdef int prune(self, int k) except -1 nogil:
        """Reduce the forest to the items of its `k` best derivations, and all edges among them."""
        cdef vector[vector[char]] seen
        cdef vector[char] kept
        cdef int index
        seen.resize(self.forest.items.size())
        for index in range(self.search(k)):
            check_interrupt_at(index)
            self._mark(self.forest.goal, index, seen)
        for index in range(<int>self.forest.edges.size()):
            kept.push_back(not seen[self.forest.edges[index].head].empty())
        return self.forest.keep(kept)

    cdef int _mark(self, int item, int rank, vector[vector[char]]& seen) except -1 nogil:
        if <int>seen[item].size() <= rank:
            seen[item].resize(rank + 1)
        if seen[item][rank]:
            return 0
        seen[item][rank] = True
        self._reach(item, rank)
        cdef Ranked ranked = self.found[item][rank]
        cdef const Edge* edge = &self.forest.edges[ranked.edge]
        if edge.left != NONE:
            self._mark(edge.left, ranked.left_rank, seen)
        if edge.right != NONE:
            self._mark(edge.right, ranked.right_rank, seen)
        return 0


cdef inline double _weight(KBest kbest, int item, int rank) noexcept nogil:
    return kbest.found[item][rank].weight if rank else kbest.forest.best[item]
