"""The best derivations of Goodman's reduction.

Viterbi runs on the blocks, in logarithms. A forest is then grown from the goal with only the `k`
best subtrees at each substitution site, which is all that the `k` best derivations can use.
Once that forest is over the budget, a site gets only its best.
"""

cimport cython
from libc.math cimport INFINITY, fmax, log, log1p
from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport min_element, nth_element
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from ..._util.interrupts cimport check_interrupt, check_interrupt_at
from ..chart.forest cimport GLUE, NONE, Derivation, Edge, Forest, Item
from .model cimport SITE, Model, Usage
from .reduction_model cimport BlockModel, Child, ReductionIndex, Subtree
from ..input.sentence cimport Reading, Sentence, piece_weight

from .reduction_model import ReductionSums


cdef struct Logs:
    double stop[2]
    double go_on[2]
    double start


@cython.final
cdef class ReductionLogs:
    """The logarithms of a reduction's weights. They are read-only, so threads share them."""

    cdef vector[Logs] subtrees

    def __init__(self, ReductionIndex index):
        cdef size_t number
        cdef double stop
        cdef int side
        self.subtrees.resize(index.subtrees.size())
        for number in range(index.subtrees.size()):
            self.subtrees[number].start = log(index.start[number])
            for side in range(2):
                stop = (
                    index.subtrees[number].right.stop if side else index.subtrees[number].left.stop
                )
                self.subtrees[number].stop[side] = log(stop)
                self.subtrees[number].go_on[side] = log1p(-stop)


@cython.final
cdef class ReductionModel(BlockModel):
    cdef Model sums
    cdef ReductionLogs logs
    cdef vector[int32_t] derived, derived_site  # items of `derivations`, as `values` and `site`
    cdef int k

    def __init__(self, ReductionIndex index, ReductionLogs logs):
        super().__init__(index)
        self.sums, self.logs = ReductionSums(index), logs

    cdef double weigh(self, Forest forest, Sentence sentence, const double* odds) except? -1 nogil:
        self.sums.max_edges = self.max_edges
        return self.sums.weigh(forest, sentence, odds)

    cdef double total(self, Forest forest, Sentence sentence) except? -1 nogil:
        self.expand(forest, sentence, 1, 0)
        return self.sums.total(forest, sentence)

    cdef int expand(self, Forest forest, Sentence sentence, int k, double cost) except -1 nogil:
        self.k = k
        self._viterbi(forest, sentence, cost)
        self.derivations.clear()
        self.derived.assign(self.values.size(), NONE)
        self.derived_site.assign(forest.items.size(), NONE)
        self.derivations.goal = self._grow_site(forest, sentence, forest.goal)
        return 0

    cdef int _viterbi(self, Forest forest, Sentence sentence, double cost) except -1 nogil:
        cdef int number, place, first
        cdef const Edge* edge
        cdef const Reading* reading
        cdef const Subtree* subtree
        cdef const Logs* logs
        cdef double score, right_site, best
        cdef double* values
        self.lay_out(forest, sentence, -INFINITY)
        for number in range(<int>forest.edges.size()):
            check_interrupt_at(number)
            edge = &forest.edges[number]
            right_site = self.site[edge.right] if edge.right != NONE else 0
            best = -INFINITY
            if edge.left == NONE:
                reading = &sentence.readings[edge.rule]
                best = log(reading.probability)
                if reading.entry != NONE:
                    self.values[self.offset[number]] = log(reading.share)
            elif edge.rule == GLUE:
                best = log(piece_weight()) + self.site[edge.left] + right_site
            else:
                first, values = self.index.first[edge.rule], &self.values[self.offset[number]]
                self.show(0, edge.left, True)
                self.show(1, edge.right, True)
                for place in range(self.index.first[edge.rule + 1] - first):
                    subtree, logs = (
                        &self.index.subtrees[first + place], &self.logs.subtrees[first + place]
                    )
                    score = self._best_child(0, subtree.left, logs, self.site[edge.left])
                    score += self._best_child(1, subtree.right, logs, right_site)
                    values[place] = max(values[place], score)
                    best = max(best, score + logs.start)
                self.show(0, edge.left, False)
                self.show(1, edge.right, False)
            self.site[edge.head] = fmax(self.site[edge.head], best - cost)
        return 0

    cdef inline double _best_child(
        self, int side, Child child, const Logs* logs, double site
    ) noexcept nogil:
        cdef int64_t offset = self.offsets[side][child.production]
        if offset == NONE:
            return logs.stop[side] + site
        return max(logs.stop[side] + site, logs.go_on[side] + self.values[offset + child.place])

    cdef int _grow_site(self, Forest forest, Sentence sentence, int item) except -2 nogil:
        if item == NONE or self.derived_site[item] != NONE:
            return NONE if item == NONE else self.derived_site[item]
        cdef int head = self._add_item(SITE, item), number, block, first, place, left, right, best
        cdef vector[pair[double, pair[int, int]]] ranking
        cdef Edge edge
        check_interrupt()
        self.derived_site[item] = head
        for number in range(self.first_edge[item], self.first_edge[item + 1]):
            edge = forest.edges[number]
            if edge.left == NONE:
                self.derivations.edges.push_back(
                    Edge(head, NONE, NONE, number, sentence.readings[edge.rule].probability)
                )
                return head
            if edge.rule == GLUE:
                left = self._grow_site(forest, sentence, edge.left)
                right = self._grow_site(forest, sentence, edge.right)
                self.derivations.edges.push_back(Edge(head, left, right, number, piece_weight()))
        for block in range(self.first_block[item], self.first_block[item + 1]):
            first = self.index.first[self.blocks[block].production]
            for place in range(self.index.first[self.blocks[block].production + 1] - first):
                ranking.push_back(pair[double, pair[int, int]](
                    -self.values[self.blocks[block].offset + place]
                    - self.logs.subtrees[first + place].start,
                    pair[int, int](block, place),
                ))
        if <int>ranking.size() > self.k:
            nth_element(ranking.begin(), ranking.begin() + self.k, ranking.end())
            ranking.resize(self.k)
        best = min_element(ranking.begin(), ranking.end()) - ranking.begin()
        for number in range(<int>ranking.size()):
            if number != best and <int64_t>self.derivations.edges.size() > self.max_edges:
                continue
            block, place = ranking[number].second.first, ranking[number].second.second
            first = self.index.first[self.blocks[block].production]
            left = self._grow(forest, sentence, item, block, place)
            self.derivations.edges.push_back(
                Edge(head, left, NONE, NONE, self.index.start[first + place])
            )
        return head

    cdef int _grow(
        self, Forest forest, Sentence sentence, int item, int block, int place
    ) except -1 nogil:
        """The derived item for one subtree at an item."""
        cdef int64_t offset = self.blocks[block].offset
        if self.derived[offset + place] != NONE:
            return self.derived[offset + place]
        cdef int state = self.index.first[self.blocks[block].production] + place
        cdef int head = self._add_item(state, item), number, side, child, below, left, right
        cdef int options[2][2]  # for each child: the site, and the subtree going on
        cdef double weights[2][2]
        cdef Child wanted
        cdef Edge edge
        self.derived[offset + place] = head
        for number in range(self.first_edge[item], self.first_edge[item + 1]):
            if self.offset[number] != offset:
                continue
            edge = forest.edges[number]
            if edge.left == NONE:
                self.derivations.edges.push_back(
                    Edge(head, NONE, NONE, number, sentence.readings[edge.rule].share)
                )
                break
            for side in range(2):
                child = edge.right if side else edge.left
                wanted = (
                    self.index.subtrees[state].right if side else self.index.subtrees[state].left
                )
                options[side][0], options[side][1] = self._grow_site(forest, sentence, child), NONE
                weights[side][0], weights[side][1] = wanted.stop, 1 - wanted.stop
                below = self._block_of(child, wanted.production)
                if below != NONE:
                    options[side][1] = self._grow(forest, sentence, child, below, wanted.place)
            for left in range(1 + (options[0][1] != NONE)):
                for right in range(1 + (options[1][1] != NONE)):
                    self.derivations.edges.push_back(Edge(
                        head, options[0][left], options[1][right], number,
                        weights[0][left] * weights[1][right],
                    ))
        return head

    cdef int _block_of(self, int item, int production) noexcept nogil:
        cdef int block
        if item != NONE:
            for block in range(self.first_block[item], self.first_block[item + 1]):
                if self.blocks[block].production == production:
                    return block
        return NONE

    cdef inline int _add_item(self, int state, int item) except -1 nogil:
        self.derivations.items.push_back(Item(state, item))
        return self.derivations.items.size() - 1

    cdef Usage usage(
        self, Forest forest, const Derivation& derivation, size_t place
    ) noexcept nogil:
        """Add up the subtrees that have the fragment, since each derives it in its own way."""
        cdef Usage usage = Usage(0, 0)
        cdef int state, production
        cdef double weight
        production = forest.edges[self.derivations.edges[derivation[place + 1]].rule].rule
        for state in range(self.index.first[production], self.index.first[production + 1]):
            weight = self._match(derivation, place + 1, state)
            usage.count += self.index.count[state] if weight >= 0 else 0
            usage.probability += max(weight, 0) * self.index.start[state]
        return usage

    cdef double _match(self, const Derivation& derivation, size_t place, int state) noexcept nogil:
        """The weight of the fragment from this place on within a subtree, or -1 if it differs."""
        cdef const Edge* edge = &self.derivations.edges[derivation[place]]
        cdef double weight = 1, below
        cdef int side, child, own, first
        cdef Child wanted
        for side in range((edge.left != NONE) + (edge.right != NONE)):
            child = edge.right if side else edge.left
            wanted = self.index.subtrees[state].right if side else self.index.subtrees[state].left
            own = self.derivations.items[child].label
            if own == SITE:
                weight *= wanted.stop
                continue
            first = self.index.first[wanted.production]
            if not first <= own < self.index.first[wanted.production + 1]:
                return -1
            while self.derivations.edges[derivation[place]].head != child:
                place += 1
            below = self._match(
                derivation, place, first + wanted.place
            )
            if below < 0:
                return -1
            weight *= (1 - wanted.stop) * below
        return weight
