"""A tree-substitution grammar, scored over the forest of the treebank grammar.

A state is a production over two smaller states or substitution sites. At each edge, the states
that are alive at the children are joined into those of the parent; a state that is a whole
fragment also adds its weight to the parent as a site. The derivations and their probabilities are
those of the flattened grammar of van Cranenburgh and Bod (2013), without its nonterminals.

Most of the work is avoiding work. A state is kept alive only if some edge above could use it, and
a state with two real children is listed under the rarer one, so that "van NP" is found from the
few states of this noun phrase and not from the thousands after "van".
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from ..chart.forest cimport GLUE, NONE, Derivation, Edge, Forest, Item
from .model cimport SITE, Model, Usage
from ..input.sentence cimport Reading, Sentence, piece_weight

import numpy as np


# A role is a place in a rule: twice the rule's number, plus one for the right child.
cdef struct State:
    uint64_t roles  # a Bloom filter of the roles that the state has in larger ones
    uint64_t listed_roles  # the same for its own joins
    double weight
    int32_t first_join
    int32_t last_join


# It repeats the roles and the weight of the state that it makes, which saves a cache miss.
cdef struct Join:
    uint64_t roles
    double weight
    int32_t parent
    int32_t role
    int32_t sibling


cdef struct Live:
    uint64_t listed_roles
    int32_t state
    int32_t item


cdef struct Refined:
    uint64_t roles  # those that edges above give the item
    int32_t site
    int32_t first_live
    int32_t last_live


@cython.final
cdef class FragmentIndex:
    """The joins of a `FragmentGrammar`. It is read-only, so threads share it."""

    cdef vector[State] states
    cdef vector[Join] joins
    cdef vector[uint64_t] role_bit
    cdef const int32_t[::1] counts
    cdef int n_rules

    def __init__(self, fragments, grammar):
        cdef const int32_t[::1] rule = fragments.production
        cdef const int32_t[::1] left = fragments.left, right = fragments.right
        cdef const double[::1] weight = fragments.weight
        cdef int state, side, child, size = 0, n_states = len(rule)
        cdef vector[int32_t] n_parents, owners
        cdef Join join
        self.n_rules, self.counts = len(grammar), fragments.count
        self.role_bit = _role_bits(grammar).tolist()
        self.states.resize(n_states)
        n_parents.resize(n_states)
        for state in range(n_states):
            self.states[state].weight = weight[state]
            for side in range(2):
                child = right[state] if side else left[state]
                if child != SITE:
                    self.states[child].roles |= self.role_bit[2 * rule[state] + side]
                    n_parents[child] += 1
        owners.resize(n_states, SITE)
        for state in range(n_states):
            side = left[state] == SITE or (
                right[state] != SITE and n_parents[right[state]] < n_parents[left[state]]
            )
            owners[state] = right[state] if side else left[state]
            if owners[state] != SITE:
                self.states[owners[state]].last_join += 1
        for state in range(n_states):
            self.states[state].first_join = size
            size += self.states[state].last_join
            self.states[state].last_join = self.states[state].first_join
        self.joins.resize(size)
        cdef const int32_t[::1] by_rule = np.argsort(rule, kind="stable").astype(np.int32)
        for size in range(n_states):
            state = by_rule[size]
            child = owners[state]
            if child != SITE:
                side = child != left[state]
                join = Join(
                    self.states[state].roles, weight[state], state, 2 * rule[state] + side,
                    left[state] if side else right[state],
                )
                self.joins[self.states[child].last_join] = join
                self.states[child].last_join += 1
                self.states[child].listed_roles |= self.role_bit[join.role]


def _role_bits(grammar):
    """Give the commonest roles of each label a bit of their own, and let the rest share."""
    label = np.column_stack((grammar.left, grammar.right)).ravel()
    order = np.lexsort((-np.repeat(grammar.count, 2), label))
    rank = np.empty(len(label), np.int64)
    rank[order] = np.arange(len(label)) - np.searchsorted(label[order], label[order])
    return np.uint64(1) << np.where(rank < 32, rank, 32 + rank % 32).astype(np.uint64)


@cython.final
cdef class FragmentModel(Model):
    cdef FragmentIndex index
    cdef vector[Refined] refined  # by item of the forest
    cdef vector[Live] live
    # By state: its place in `live`, under the left child, the right child and the parent.
    # A stale place is recognized by what it points at, so these are never cleared.
    cdef vector[uint32_t] places[3]
    cdef bint names_fragments  # whether each gets an item, even where nothing above can use it
    cdef int placed[2]  # the items that the first two describe

    def __init__(self, FragmentIndex index):
        self.index = index
        for side in range(3):
            self.places[side].resize(index.states.size())

    cdef int expand(self, Forest forest, Sentence sentence, int k, double cost) except -1 nogil:
        cdef int index, n_edges = forest.edges.size()
        cdef const Edge* edge
        cdef Refined* head
        self.names_fragments = k == 1
        self.derivations.clear()
        self.live.clear()
        self.placed[0] = self.placed[1] = NONE
        self.refined.assign(forest.items.size(), Refined(0, NONE, 0, 0))
        for index in range(n_edges):
            edge = &forest.edges[index]
            if edge.left != NONE and edge.rule != GLUE:
                self.refined[edge.left].roles |= self.index.role_bit[2 * edge.rule]
                if edge.right != NONE:
                    self.refined[edge.right].roles |= self.index.role_bit[2 * edge.rule + 1]
        for index in range(n_edges):
            edge = &forest.edges[index]
            head = &self.refined[edge.head]
            if head.site == NONE:
                head.site = self._add_item(SITE, edge.head)
                head.first_live = self.live.size()
            if edge.left == NONE:
                self._read_word(head, index, edge.head, &sentence.readings[edge.rule])
                continue
            self._apply_rule(head, index, edge)
            if index + 1 == n_edges or forest.edges[index + 1].head != edge.head:
                self._close(head)
        self.derivations.goal = self.refined[forest.goal].site
        return 0

    cdef Usage usage(
        self, Forest forest, const Derivation& derivation, size_t place
    ) noexcept nogil:
        cdef int state = (
            self.derivations.items[self.derivations.edges[derivation[place]].left].label
        )
        return Usage(self.index.counts[state], self.index.states[state].weight)

    cdef int _read_word(self, Refined* head, int origin, int tag, Reading* reading) except -1 nogil:
        cdef int item, state = self.index.n_rules + reading.entry
        self.derivations.edges.push_back(Edge(head.site, NONE, NONE, origin, reading.probability))
        if reading.entry != NONE and self.index.states[state].roles & head.roles:
            item = self._add_item(state, tag)
            self.live.push_back(Live(self.index.states[state].listed_roles, state, item))
            self.derivations.edges.push_back(Edge(item, NONE, NONE, origin, reading.share))
        head.last_live = self.live.size()
        return 0

    cdef int _apply_rule(self, Refined* head, int origin, const Edge* edge) except -1 nogil:
        cdef int left = self.refined[edge.left].site
        cdef int right = self.refined[edge.right].site if edge.right != NONE else NONE
        if edge.rule == GLUE:
            self.derivations.edges.push_back(Edge(head.site, left, right, origin, piece_weight()))
            return 0
        cdef const State* state = &self.index.states[edge.rule]
        cdef Join bare = Join(state.roles, state.weight, edge.rule, NONE, SITE)
        self._derive(head, origin, edge.head, &bare, left, right)
        self._join(head, origin, edge, 0, edge.left, edge.right, right)
        if edge.right != NONE:
            self._join(head, origin, edge, 1, edge.right, edge.left, left)
        return 0

    cdef inline int _join(
        self, Refined* head, int origin, const Edge* edge, int side, int child, int sibling,
        int site,
    ) except -1 nogil:
        """Derive the states that are listed under those alive at one child."""
        cdef int place, mine, other, role = 2 * edge.rule + side
        cdef uint64_t bit = self.index.role_bit[role]
        cdef const State* state
        cdef const Join* join
        cdef const Join* last
        for place in range(self.refined[child].first_live, self.refined[child].last_live):
            if not self.live[place].listed_roles & bit:
                continue
            state = &self.index.states[self.live[place].state]
            mine = self.live[place].item
            last = self.index.joins.data() + state.last_join
            join = _first_of_rule(self.index.joins.data() + state.first_join, last, edge.rule)
            while join < last and join.role >> 1 == edge.rule:
                if join.role == role:
                    other = site if join.sibling == SITE else self._find(
                        1 - side, sibling, join.sibling
                    )
                    if other != NONE or join.sibling == SITE:
                        self._derive(
                            head, origin, edge.head, join,
                            other if side else mine, mine if side else other,
                        )
                join += 1
        return 0

    cdef inline int _find(self, int side, int item, int state) noexcept nogil:
        """The derived item for a state at a child, if the state is alive there."""
        cdef uint32_t place, first = self.refined[item].first_live
        cdef uint32_t last = self.refined[item].last_live
        if self.placed[side] != item:
            self.placed[side] = item
            for place in range(first, last):
                self.places[side][self.live[place].state] = place
        place = self.places[side][state]
        if first <= place < last and self.live[place].state == state:
            return self.live[place].item
        return NONE

    cdef inline int _derive(
        self, Refined* head, int origin, int item, const Join* join, int left, int right
    ) except -1 nogil:
        cdef int number = join.parent
        cdef uint32_t place
        if not (join.roles & head.roles or self.names_fragments):
            if join.weight > 0:
                self.derivations.edges.push_back(Edge(head.site, left, right, origin, join.weight))
            return 0
        place = self.places[2][number]
        if not (
            <uint32_t>head.first_live <= place < self.live.size()
            and self.live[place].state == number
        ):
            place = self.places[2][number] = self.live.size()
            self.live.push_back(Live(
                self.index.states[number].listed_roles, number, self._add_item(number, item)
            ))
        self.derivations.edges.push_back(Edge(self.live[place].item, left, right, origin, 1))
        return 0

    cdef int _close(self, Refined* head) except -1 nogil:
        """Let each fragment that is alive at the item end there."""
        cdef int place
        cdef double weight
        head.last_live = self.live.size()
        for place in range(head.first_live, head.last_live):
            weight = self.index.states[self.live[place].state].weight
            if weight > 0:
                self.derivations.edges.push_back(
                    Edge(head.site, self.live[place].item, NONE, NONE, weight)
                )
        return 0

    cdef inline int _add_item(self, int state, int item) except -1 nogil:
        self.derivations.items.push_back(Item(state, item))
        return self.derivations.items.size() - 1


cdef inline const Join* _first_of_rule(
    const Join* first, const Join* last, int rule
) noexcept nogil:
    cdef const Join* middle
    while first < last:
        middle = first + (last - first) // 2
        if middle.role >> 1 < rule:
            first = middle + 1
        else:
            last = middle
    return first
