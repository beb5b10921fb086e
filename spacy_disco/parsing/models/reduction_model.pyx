"""Inside and outside for Goodman's reduction."""

cimport cython
from libc.math cimport INFINITY, exp, fmax, log

from ..._util.interrupts cimport check_interrupt
from ..chart.forest cimport GLUE, NONE, Edge
from ..input.sentence cimport Reading, piece_weight

import numpy as np

# What the budget allows for one edge: joins of subtrees, and numbers in the blocks.
cdef int JOINS_PER_EDGE = 64, VALUES_PER_EDGE = 8


@cython.final
cdef class ReductionIndex:
    """A `Reduction` as the models read it. It is read-only, so threads share it."""

    def __init__(self, reduction, int n_rules):
        cdef const int32_t[::1] production = reduction.production
        cdef const int32_t[::1] left = reduction.left, right = reduction.right
        cdef const double[::1] stop = reduction.stop
        cdef Child left_child, right_child
        cdef int subtree
        self.n_rules, self.n_productions = n_rules, production[len(production) - 1] + 1
        self.first = np.searchsorted(production, np.arange(self.n_productions + 1)).tolist()
        self.start, self.count = reduction.start.tolist(), reduction.count.tolist()
        for subtree in range(len(production)):
            left_child = self._child(left[subtree], &production[0], &stop[0])
            right_child = self._child(right[subtree], &production[0], &stop[0])
            self.subtrees.push_back(Subtree(left_child, right_child))

    cdef Child _child(self, int subtree, const int32_t* production, const double* stop) noexcept:
        if subtree == NONE:
            return Child(1, self.n_productions, 0)
        return Child(stop[subtree], production[subtree], subtree - self.first[production[subtree]])


cdef class BlockModel(Model):
    """What the sums and the search for derivations share: where each block is."""

    def __init__(self, ReductionIndex index):
        self.index = index
        for side in range(2):
            self.offsets[side].resize(index.n_productions + 1, NONE)

    cdef int lay_out(self, Forest forest, Sentence sentence, double empty) except -1 nogil:
        cdef int number, production, n_edges = forest.edges.size()
        cdef int64_t size = 0
        cdef vector[int64_t]* known = &self.offsets[0]
        cdef const Edge* edge
        self.blocks.clear()
        self.first_block.assign(1, 0)
        self.first_edge.assign(1, 0)
        self.offset.assign(n_edges, NONE)
        for number in range(n_edges):
            edge = &forest.edges[number]
            production = edge.rule
            if edge.left == NONE:
                production = sentence.readings[edge.rule].entry
                production += self.index.n_rules if production != NONE else 0
            if production != NONE:
                if known[0][production] == NONE:
                    known[0][production] = size
                    self.blocks.push_back(Block(production, size))
                    size += self.index.first[production + 1] - self.index.first[production]
                self.offset[number] = known[0][production]
            if number + 1 == n_edges or forest.edges[number + 1].head != edge.head:
                self.first_block.push_back(self.blocks.size())
                self.first_edge.push_back(number + 1)
                self.show(0, edge.head, False)
        self.values.assign(size, empty)
        self.site.assign(forest.items.size(), empty)
        return 0

    cdef void show(self, int side, int item, bint visible) noexcept nogil:
        """Make the blocks of an item known in `offsets`, or unknown again."""
        cdef int block
        if item != NONE:
            for block in range(self.first_block[item], self.first_block[item + 1]):
                self.offsets[side][self.blocks[block].production] = (
                    self.blocks[block].offset if visible else NONE
                )


@cython.final
cdef class ReductionSums(BlockModel):
    """Each item's numbers are scaled so that the largest is 1."""

    cdef vector[double] log_scale, d_site  # by item
    cdef vector[double] factor  # by edge, which takes the children's scale to the head's
    cdef vector[double] d_values

    cdef double total(self, Forest forest, Sentence sentence) except? -1 nogil:
        return self._inside(forest, sentence, NULL)

    cdef double _inside(
        self, Forest forest, Sentence sentence, const double* odds
    ) except? -1 nogil:
        cdef int item, number, first, last
        cdef const Edge* edge
        cdef const Reading* reading
        cdef double top, both
        self.lay_out(forest, sentence, 0)
        self.log_scale.resize(forest.items.size())
        self.factor.resize(forest.edges.size())
        for item in range(<int>forest.items.size()):
            first, last = self.first_edge[item], self.first_edge[item + 1]
            check_interrupt()
            top = -INFINITY
            for number in range(first, last):
                edge = &forest.edges[number]
                self.factor[number] = (
                    (self.log_scale[edge.left] if edge.left != NONE else 0)
                    + (self.log_scale[edge.right] if edge.right != NONE else 0)
                )
                top = fmax(top, self.factor[number])
            for number in range(first, last):
                edge = &forest.edges[number]
                self.factor[number] = exp(self.factor[number] - top)
                if edge.left == NONE:
                    reading = &sentence.readings[edge.rule]
                    self.site[item] = reading.probability
                    if reading.entry != NONE:
                        self.values[self.offset[number]] = reading.share
                elif edge.rule == GLUE:
                    self.factor[number] *= piece_weight()
                    both = self.site[edge.left] * self._site(edge.right)
                    self.site[item] += self.factor[number] * both
                else:
                    self._join(edge, number, False)
            self.log_scale[item] = top + log(self._close(item, forest.edges[first].left == NONE))
            if odds != NULL:
                self.log_scale[item] += log(odds[item])
        return log(self.site[forest.goal]) + self.log_scale[forest.goal]

    cdef double _close(self, int item, bint is_tag) noexcept nogil:
        """Sum the fragments that start at the item, scale its numbers, and return the scale."""
        cdef int block, place, first, size
        cdef double largest = 0, total = 0
        cdef double* values
        for block in range(self.first_block[item], self.first_block[item + 1]):
            first = self.index.first[self.blocks[block].production]
            size = self.index.first[self.blocks[block].production + 1] - first
            values = &self.values[self.blocks[block].offset]
            for place in range(size):
                total += values[place] * self.index.start[first + place]
                largest = max(largest, values[place])
        self.site[item] += 0 if is_tag else total
        largest = max(largest, self.site[item], 1e-300)
        self.site[item] = max(self.site[item] / largest, 1e-300)
        for place in range(self.first_edge[item], self.first_edge[item + 1]):
            self.factor[place] /= largest
        total = 1 / largest
        for block in range(self.first_block[item], self.first_block[item + 1]):
            first = self.index.first[self.blocks[block].production]
            values = &self.values[self.blocks[block].offset]
            for place in range(self.index.first[self.blocks[block].production + 1] - first):
                values[place] *= total
        return largest

    cdef double weigh(self, Forest forest, Sentence sentence, const double* odds) except? -1 nogil:
        if not self._fits(forest):
            return INFINITY
        cdef double plain = self._inside(forest, sentence, NULL) if odds != NULL else 0
        cdef double total = self._inside(forest, sentence, odds), above
        cdef int item, block, first, place, number
        cdef const Edge* edge
        self.d_values.assign(self.values.size(), 0)
        self.d_site.assign(forest.items.size(), 0)
        self.d_site[forest.goal] = 1 / self.site[forest.goal]
        forest.posterior.resize(forest.edges.size())
        for item in reversed(range(<int>forest.items.size())):
            check_interrupt()
            number = self.first_edge[item]
            if forest.edges[number].left == NONE:
                above = self.d_site[item] * self.site[item]
                if self.offset[number] != NONE:
                    above += self.d_values[self.offset[number]] * self.values[self.offset[number]]
                forest.posterior[number] = above
                continue
            for block in range(self.first_block[item], self.first_block[item + 1]):
                first = self.index.first[self.blocks[block].production]
                for place in range(self.index.first[self.blocks[block].production + 1] - first):
                    self.d_values[self.blocks[block].offset + place] += (
                        self.d_site[item] * self.index.start[first + place]
                    )
            for number in range(self.first_edge[item], self.first_edge[item + 1]):
                edge = &forest.edges[number]
                if edge.rule != GLUE:
                    above = self._join(edge, number, True)
                else:
                    above = self.d_site[item] * self.factor[number]
                    self.d_site[edge.left] += above * self._site(edge.right)
                    if edge.right != NONE:
                        self.d_site[edge.right] += above * self.site[edge.left]
                    above *= self.site[edge.left] * self._site(edge.right)
                forest.posterior[number] = above
        return plain if odds != NULL else total

    cdef int _fits(self, Forest forest) except -1 nogil:
        cdef vector[int32_t] last_head = vector[int32_t](self.index.n_rules, NONE)
        cdef int64_t size, joins = 0, values = 0
        cdef Edge edge
        for edge in forest.edges:
            if edge.left == NONE or edge.rule == GLUE:
                continue
            size = self.index.first[edge.rule + 1] - self.index.first[edge.rule]
            joins += size
            if last_head[edge.rule] != edge.head:
                last_head[edge.rule] = edge.head
                values += size
        return max(joins // JOINS_PER_EDGE, values // VALUES_PER_EDGE) <= self.max_edges

    cdef inline double _join(self, const Edge* edge, int number, bint outward) noexcept nogil:
        """Apply an edge to all subtrees with its rule. Outwards, returns its posterior."""
        cdef int place, first = self.index.first[edge.rule]
        cdef const Subtree* subtree = &self.index.subtrees[first]
        cdef const int64_t* lefts = self.offsets[0].data()
        cdef const int64_t* rights = self.offsets[1].data()
        cdef double* values = self.values.data()
        cdef double* d_values = self.d_values.data()
        cdef double left_site = self.site[edge.left], right_site = self._site(edge.right)
        cdef double factor = self.factor[number], left, right, above
        cdef double posterior = 0, d_left_site = 0, d_right_site = 0
        cdef int64_t own = self.offset[number], at_left, at_right
        self.show(0, edge.left, True)
        self.show(1, edge.right, True)
        for place in range(self.index.first[edge.rule + 1] - first):
            left, right = subtree.left.stop * left_site, subtree.right.stop * right_site
            at_left, at_right = lefts[subtree.left.production], rights[subtree.right.production]
            if at_left != NONE:
                left += (1 - subtree.left.stop) * values[at_left + subtree.left.place]
            if at_right != NONE:
                right += (1 - subtree.right.stop) * values[at_right + subtree.right.place]
            if outward:
                above = factor * d_values[own + place]
                posterior += above * left * right
                d_left_site += above * right * subtree.left.stop
                d_right_site += above * left * subtree.right.stop
                if at_left != NONE:
                    at_left += subtree.left.place
                    d_values[at_left] += above * right * (1 - subtree.left.stop)
                if at_right != NONE:
                    at_right += subtree.right.place
                    d_values[at_right] += above * left * (1 - subtree.right.stop)
            else:
                values[own + place] += factor * left * right
            subtree += 1
        self.show(0, edge.left, False)
        self.show(1, edge.right, False)
        if outward:
            self.d_site[edge.left] += d_left_site
            if edge.right != NONE:
                self.d_site[edge.right] += d_right_site
        return posterior

    cdef inline double _site(self, int item) noexcept nogil:
        return self.site[item] if item != NONE else 1
