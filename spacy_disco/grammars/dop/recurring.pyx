"""The maximal recurring fragments of a treebank, with exact counts (Sangati and Zuidema 2011).

Two nodes of different trees share one largest fragment: follow both downwards for as long as
their productions agree. It is maximal if their parents do not agree too. Comparing all pairs is
quadratic, and finds the same fragments over and over, so this search goes over fragments instead.

It grows a fragment from the top and keeps the list of its occurrences. Each open node is either
expanded with a production that several occurrences have there, or closed as a substitution site.
The fragment is only worth growing while it has a witness: two occurrences that differ in their
tree, in their parent and at every site closed so far. Every branch with a witness ends in a
maximal fragment, each is reached once, and its count is the length of the list.

A chain of n like nodes has n fragments of up to n nodes, each of which occurs up to n times. So the
search starts only at nodes of at most `MAX_HEIGHT` levels, which bounds its work for each node, and
its recursion.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from cpython.exc cimport PyErr_CheckSignals

import logging
from collections import namedtuple

import numpy as np

from ..._util.progress import silent

MAX_HEIGHT = 200

logger = logging.getLogger(__name__)

cdef enum:
    SITE = -1
    # The first slots of an occurrence. Each later one holds the node at a place in the fragment.
    TREE = 0
    CONTEXT = 1
    TOP = 2


cdef struct Slot:
    int32_t node
    int32_t value  # what a witness must differ in: the node's production, the tree, the context


cdef struct Group:
    int32_t production
    int32_t start
    int32_t end


@cython.final
cdef class _Search:
    cdef const int32_t[::1] production, first_child, arity
    cdef int min_count
    cdef bint with_nodes

    cdef vector[Slot] slots
    cdef vector[int64_t] occurrences  # offsets into `slots`; a list is a range of this stack
    cdef vector[Group] groups
    cdef vector[int32_t] tally  # by production, zero between uses
    cdef vector[int32_t] open_slots, closed_slots, fragment

    cdef vector[int32_t] found, counts, nodes
    cdef vector[int64_t] ends

    cdef int grow(self, int start, int end, int n_slots) except -1 nogil:
        """Find all ways to finish the fragment, whose occurrences are the given range."""
        cdef size_t length = self.fragment.size(), n_closed = self.closed_slots.size()
        cdef size_t first_group, group
        cdef int slot, index
        while not self.open_slots.empty():
            slot = self.open_slots.back()
            self.open_slots.pop_back()
            first_group = self.groups.size()
            self.partition(start, end, slot)
            for group in range(first_group, self.groups.size()):
                self.expand(self.groups[group], slot, n_slots)
            if first_group < self.groups.size():
                self.occurrences.resize(self.groups[first_group].start)
                self.groups.resize(first_group)
            self.closed_slots.push_back(slot)
            self.fragment.push_back(SITE)
            if not self.has_witness(start, end):
                break
        else:
            self.found.insert(self.found.end(), self.fragment.begin(), self.fragment.end())
            self.ends.push_back(self.found.size())
            self.counts.push_back(end - start)
            for index in range(start, end if self.with_nodes else start):
                self.nodes.push_back(self.slots[self.occurrences[index] + TOP].node)
        while self.closed_slots.size() > n_closed:
            self.open_slots.push_back(self.closed_slots.back())
            self.closed_slots.pop_back()
        self.fragment.resize(length)
        return 0

    cdef int expand(self, Group group, int slot, int n_slots) except -1 nogil:
        cdef int arity = self.arity[group.production], index, child, node
        cdef Slot* row
        if not self.has_witness(group.start, group.end):
            return 0
        for index in range(group.start, group.end):
            row = &self.slots[self.occurrences[index]]
            node = self.first_child[row[slot].node]
            for child in range(arity):
                row[n_slots + child] = Slot(node + child, self.production[node + child])
        for child in reversed(range(arity)):
            self.open_slots.push_back(n_slots + child)
        self.fragment.push_back(group.production)
        self.grow(group.start, group.end, n_slots + arity)
        self.fragment.pop_back()
        self.open_slots.resize(self.open_slots.size() - arity)
        return 0

    cdef int partition(self, int start, int end, int slot) except -1 nogil:
        """Push a list for each production that enough occurrences have at the slot."""
        cdef size_t first_group = self.groups.size(), group
        cdef int index, production, size = self.occurrences.size()
        for index in range(start, end):
            production = self.value(index, slot)
            self.tally[production] += 1
            if self.tally[production] == self.min_count:
                self.groups.push_back(Group(production, 0, 0))
        for group in range(first_group, self.groups.size()):
            production = self.groups[group].production
            self.groups[group].start = self.groups[group].end = size
            size += self.tally[production]
            self.tally[production] = -1 - <int>group
        self.occurrences.resize(size)
        for index in range(start, end):
            production = self.value(index, slot)
            if self.tally[production] < 0:
                group = -1 - self.tally[production]
                self.occurrences[self.groups[group].end] = self.occurrences[index]
                self.groups[group].end += 1
            else:
                self.tally[production] = 0
        for group in range(first_group, self.groups.size()):
            self.tally[self.groups[group].production] = 0
        return 0

    cdef bint has_witness(self, int start, int end) noexcept nogil:
        cdef int first, second, slot, value, votes, others
        cdef int fewest = end - start, skewed_slot = TREE, commonest = -1
        for second in range(start + 1, end):
            if self.differ(start, second):
                return True
        if end - start == 2:
            return False
        # One of the two is not among those with the commonest value of a slot. Take the slot that
        # leaves the fewest such: where a witness is hard to find, some slot hardly varies.
        for slot in self.closed_slots:
            votes = others = 0
            value = -1
            for first in range(start, end):
                if votes == 0:
                    value = self.value(first, slot)
                votes += 1 if self.value(first, slot) == value else -1
            for first in range(start, end):
                others += self.value(first, slot) != value
            if others < fewest:
                fewest, skewed_slot, commonest = others, slot, value
        for first in range(start + 1, end):
            if self.value(first, skewed_slot) != commonest:
                for second in range(start + 1, end):
                    if self.differ(first, second):
                        return True
        return False

    cdef inline bint differ(self, int first, int second) noexcept nogil:
        cdef int index, slot
        for index in reversed(range(self.closed_slots.size())):
            slot = self.closed_slots[index]
            if self.value(first, slot) == self.value(second, slot):
                return False
        return True

    cdef inline int value(self, int occurrence, int slot) noexcept nogil:
        return self.slots[self.occurrences[occurrence] + slot].value


Recurring = namedtuple("Recurring", ["preorder", "ends", "counts", "nodes"])


def find_recurring(corpus, int min_count=2, progress=silent, bint with_nodes=False, groups=None):
    """Return the fragments end to end, where each one ends, and the count of each.

    A fragment is its productions in preorder, with -1 for a substitution site. `with_nodes` also
    lists the top node of each occurrence, fragment by fragment. `groups` gives each tree a number,
    and then only the pairs of trees with different numbers are compared.
    """
    cdef _Search search = _Search()
    search.production = corpus.production
    search.first_child = corpus.first_child
    search.arity = corpus.arities
    search.min_count = max(min_count, 2)
    search.with_nodes = with_nodes
    search.tally.resize(len(corpus.productions))
    search.closed_slots = [TREE, CONTEXT]

    cdef const int32_t[::1] tree, context, size
    tree, context, size, height = _surroundings(corpus)
    _warn_of_height(np.asarray(height)[corpus.roots])
    low = np.flatnonzero(np.asarray(height) <= MAX_HEIGHT).astype(np.int64)
    if groups is not None:
        tree = np.asarray(groups, np.int32)[np.asarray(tree) - 1]
    cdef const int64_t[::1] nodes = low[np.argsort(corpus.production[low], kind="stable")]
    cdef int production, count, node, index, done = 0
    cdef int64_t offset
    for production, count in enumerate(np.bincount(corpus.production[low]).tolist()):
        with nogil:
            search.occurrences.clear()
            offset = 0
            for index in range(done, done + count):
                node = nodes[index]
                search.occurrences.push_back(offset)
                if search.slots.size() < <size_t>(offset + TOP + size[node]):
                    search.slots.resize(offset + TOP + size[node])
                search.slots[offset + TREE].value = tree[node]
                search.slots[offset + CONTEXT].value = context[node]
                search.slots[offset + TOP].node = node
                offset += TOP + size[node]
            if count >= search.min_count:
                search.expand(Group(production, 0, count), TOP, TOP + 1)
        done += count
        PyErr_CheckSignals()
        progress("Finding fragments", done, len(nodes))
    ends = np.array(search.ends, np.int64)
    return Recurring(_array(search.found), ends, _array(search.counts), _array(search.nodes))


def _warn_of_height(heights):
    too_high = np.flatnonzero(heights > MAX_HEIGHT)
    if len(too_high):
        logger.warning(
            "Trees of more than %d levels: %d, of which the first is tree %d. Fragments are sought "
            "and counted only in their lower parts. In a binarized tree, each child of a phrase "
            "takes a level.",
            MAX_HEIGHT, len(too_high), too_high[0] + 1,
        )


def _surroundings(corpus):
    """For each node: its tree, its place in its parent's production, its size and its height."""
    cdef const int32_t[::1] production = corpus.production, first_child = corpus.first_child
    cdef const int32_t[::1] arity = corpus.arities
    cdef const int32_t[::1] first_place = np.cumsum(np.r_[0, arity], dtype=np.int32)
    cdef int node, child, n_nodes = len(production)
    # Roots, and the children of nodes that are too high, keep these values, which are all
    # different: no parent extends their fragments.
    cdef int32_t[::1] context = -2 - np.arange(n_nodes, dtype=np.int32)
    cdef int32_t[::1] size = np.ones(n_nodes, np.int32)
    cdef int32_t[::1] height = np.ones(n_nodes, np.int32)
    cdef int max_height = MAX_HEIGHT
    for node in reversed(range(n_nodes)):
        for child in range(first_child[node], first_child[node] + arity[production[node]]):
            size[node] += size[child]
            height[node] = max(height[node], height[child] + 1)
        if height[node] <= max_height:
            for child in range(arity[production[node]]):
                context[first_child[node] + child] = first_place[production[node]] + child
    tree = np.searchsorted(corpus.roots, np.arange(n_nodes), side="right").astype(np.int32)
    return tree, context, size, height


cdef _array(vector[int32_t]& values):
    if values.empty():
        return np.empty(0, np.int32)
    return np.array(<int32_t[:values.size()]>values.data())
