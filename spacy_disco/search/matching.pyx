"""The matcher, which runs the steps of a pattern over the trees of a block, without the GIL.

The ways in which a step fits a node are counted once and kept, so that a pattern without names
never backtracks, and takes at most quadratic time for each relation. Only a step that is *open*,
as it sets or reads a name, is gone through choice by choice. The same counts, which take every
name as fitting, keep that search out of dead ends.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t
from libcpp.algorithm cimport sort, unique
from libcpp.set cimport set as ordered_set
from libcpp.vector cimport vector

from .places cimport SECONDARY_CHILD, Edge, Kind, Numbers, OpenTree, Relation, numbers_of, read

from array import array

from ..errors import PatternError

MAX_MATCHES = 100_000
MAX_WORK = 20_000_000
MAX_PAIRS = 300_000_000

cdef enum:
    NONE = -1  # as a step, one that every node fits
    STOP = -2  # as a goal: one way is all that was asked for
    MANY = 1_000_000_000  # where counts stop growing


cpdef enum Operation:
    TEXT
    RANGE
    NOT
    OPTIONAL
    EITHER
    RELATED
    CHAIN
    NAME
    NAMED
    VARIABLE
    ALIKE
    STRETCH


# `steps.Step` describes the fields.
cdef struct Step:
    Operation operation
    int then, first, second, slot
    bint is_open, counts
    Relation relation
    int64_t low, high
    int source, word_source


# A column, and for text a key for each of its numbers: 0 where a test rejects the string.
cdef struct Source:
    Numbers column
    Numbers keys


# What remains to be matched once the current steps fit.
cdef struct Goal:
    int step, place
    const Goal* next


@cython.final
cdef class Program:
    cdef vector[Step] steps
    cdef vector[int] needed
    cdef int entry, n_slots, n_names
    cdef bint counts, stops_at_first

    def __cinit__(self, steps, entry, needed, n_slots, n_names, counts, stops_at_first):
        cdef int kind
        for step in steps:
            kind, is_converse, number = step.relation
            self.steps.push_back(Step(
                step.operation, step.then, step.first, step.second, step.slot,
                step.is_open, step.counts, Relation(<Kind>kind, is_converse, number),
                step.low, step.high, step.source, step.word_source,
            ))
        self.entry, self.needed, self.n_slots, self.n_names = entry, needed, n_slots, n_names
        self.counts, self.stops_at_first = counts, stops_at_first


@cython.final
cdef class Search:
    """One run over one block. `sources` has a column and its keys, or None, for each source."""

    cdef Program program
    cdef OpenTree tree
    cdef object views
    cdef const Step* steps
    cdef vector[Source] sources
    cdef int64_t max_matches, max_work, max_pairs

    cdef vector[int] ways  # by step and place, or -1
    cdef vector[vector[int]] candidates  # by step
    cdef vector[char] is_reached
    cdef vector[int] slots  # the places of names and the keys of variables, or -1
    cdef ordered_set[vector[int]] namings
    cdef int current, top
    cdef int64_t n_matches, work, n_pairs
    cdef bint keeps_rows
    cdef vector[int] rows

    def __cinit__(self, Program program not None, OpenTree tree not None, sources):
        cdef Source source
        self.program, self.tree, self.views = program, tree, sources
        self.steps = program.steps.data()
        for column, keys in sources:
            source.column = source.keys = Numbers(NULL, 1, 0)
            if column is not None:
                source.column = numbers_of(column, tree.n_rows)
            if keys is not None:
                source.keys = numbers_of(keys, -1)
            self.sources.push_back(source)
        self.candidates.resize(program.steps.size())
        self.slots.assign(program.n_slots, -1)
        self.max_matches, self.max_work, self.max_pairs = MAX_MATCHES, MAX_WORK, MAX_PAIRS

    def count(self, trees):
        cdef vector[uint32_t] counts = self.run(trees)
        if counts.empty():
            return array("I")
        return array("I", (<char*>counts.data())[:counts.size() * sizeof(uint32_t)])

    def locate(self, trees):
        cdef size_t start, width = 2 + self.program.n_names
        self.keeps_rows = True
        self.run(trees)
        cdef list rows = self.rows
        return [tuple(rows[start:start + width]) for start in range(0, len(rows), width)]

    cdef vector[uint32_t] run(self, trees) except *:
        cdef vector[uint32_t] chosen, counts
        cdef size_t at
        if trees is not None:
            chosen = trees
        counts.resize(self.tree.n_trees if trees is None else chosen.size())
        with nogil:
            for at in range(counts.size()):
                counts[at] = self.match(at if chosen.empty() else chosen[at])
        return counts

    cdef int match(self, size_t tree) except -1 nogil:
        cdef int step, top
        self.tree.select(tree)
        for step in self.program.needed:
            if not self.fits_some_row(step):
                return 0
        self.tree.open(tree)
        self.ways.assign(self.program.steps.size() * self.tree.places.size(), -1)
        self.current, self.n_matches, self.work, self.n_pairs = tree, 0, 0, 0
        for top in range(<int>self.tree.places.size()):
            if self.count_all(self.program.entry, top):
                self.top = top
                self.namings.clear()
                self.solve(self.program.entry, top, 1, NULL)
        return self.n_matches

    cdef bint fits_some_row(self, int number) noexcept nogil:
        cdef const Step* step = &self.steps[number]
        cdef size_t row
        for row in range(self.tree.first_row, self.tree.end_row):
            if self.key_in(step.source, row):
                return True
            if step.word_source != NONE and self.key_in(step.word_source, row):
                return True
        return False

    cdef inline uint32_t key_in(self, int source, size_t row) noexcept nogil:
        return key_of(self.sources[source], read(self.sources[source].column, row))

    cdef inline uint32_t key(self, const Step* step, int place) noexcept nogil:
        cdef int source = step.word_source if self.tree.places[place].is_word else step.source
        return self.key_in(source, self.tree.places[place].row)

    cdef int64_t count_all(self, int step, int place) except -1 nogil:
        """The ways in which a step and those after it fit. For open steps it is an upper bound."""
        cdef int64_t ways = 1
        while step != NONE and ways:
            if self.steps[step].operation == TEXT:
                ways *= self.key(&self.steps[step], place) != 0
            else:
                ways = min(ways * self.count_one(step, place), <int64_t>MANY)
            step = self.steps[step].then
        return ways

    cdef int64_t count_one(self, int number, int place) except -1 nogil:
        cdef const Step* step = &self.steps[number]
        cdef Operation operation = step.operation
        cdef int64_t ways = 0
        cdef int other
        cdef size_t at = number * self.tree.places.size() + place
        if operation == TEXT or operation == VARIABLE:
            return self.key(step, place) != 0
        if operation == RANGE:
            ways = read(self.sources[step.source].column, self.tree.places[place].row)
            return step.low <= ways <= step.high
        if operation == NOT:
            return step.is_open or not self.count_all(step.first, place)
        if operation == OPTIONAL:
            return max(self.count_all(step.first, place), 1)
        if operation == EITHER:
            ways = self.count_all(step.first, place)
            if step.counts or not ways:
                ways += self.count_all(step.second, place)
            return ways
        if operation != RELATED and operation != CHAIN:
            return 1
        if self.ways[at] < 0:
            self.find_candidates(number, place)
            for other in self.candidates[number]:
                ways += self.count_all(step.first, other)
                if ways and not step.counts:
                    break
            self.ways[at] = min(ways, <int64_t>MANY)
        return self.ways[at]

    cdef int find_candidates(self, int number, int place) except -1 nogil:
        """A step is never entered again while its candidates are gone through."""
        cdef const Step* step = &self.steps[number]
        cdef vector[int]* found = &self.candidates[number]
        found.clear()
        if step.relation.kind == SECONDARY_CHILD:
            self.follow_edges(step, place, found[0])
        elif step.operation == CHAIN:
            self.follow_chain(step, place, found[0])
        else:
            return self.add_related(step, place, found[0])
        sort(found.begin(), found.end())
        found.erase(unique(found.begin(), found.end()), found.end())
        return 0

    cdef int add_related(self, const Step* step, int place, vector[int]& found) except -1 nogil:
        self.n_pairs += self.tree.add_related(step.relation, place, found)
        if self.n_pairs > self.max_pairs:
            with gil:
                raise PatternError(
                    f"it compares more than {MAX_PAIRS:,} pairs of nodes in one tree, "
                    f"which has {self.tree.leaves.size():,} words; say more about the nodes"
                )
        return 0

    cdef int follow_edges(self, const Step* step, int place, vector[int]& found) except -1 nogil:
        cdef Edge edge
        for edge in self.tree.edges:
            if step.source == NONE or key_of(self.sources[step.source], edge.function):
                if step.relation.is_converse and edge.child == place:
                    found.push_back(edge.parent)
                elif not step.relation.is_converse and edge.parent == place:
                    found.push_back(edge.child)
        return 0

    cdef int follow_chain(self, const Step* step, int place, vector[int]& found) except -1 nogil:
        """Take the relation again from each place reached that fits the step `second`."""
        cdef size_t at = 0
        self.is_reached.assign(self.tree.places.size(), False)
        self.add_related(step, place, found)
        while at < found.size():
            place = found[at]
            if not self.is_reached[place] and self.count_all(step.second, place):
                self.add_related(step, place, found)
            self.is_reached[place] = True
            at += 1
        return 0

    cdef int solve(self, int step, int place, int64_t ways, const Goal* goal) except -1 nogil:
        """Match these steps, then the goals, and report each match. True ends the search."""
        self.work += 1
        if self.work > self.max_work:
            with gil:
                raise PatternError(
                    f"choosing its named nodes takes more than {MAX_WORK:,} steps in one tree; "
                    "say more about them, or name fewer"
                )
        while step != NONE and not self.steps[step].is_open:
            ways = min(ways * self.count_one(step, place), <int64_t>MANY)
            if not ways:
                return False
            step = self.steps[step].then
        if step != NONE:
            return self.choose(step, place, ways, goal)
        if goal == NULL:
            return self.report(ways)
        return goal.step == STOP or self.solve(goal.step, goal.place, ways, goal.next)

    cdef int enter(self, int step, int place, int64_t ways, const Goal* goal) except -1 nogil:
        return self.count_all(step, place) != 0 and self.solve(step, place, ways, goal)

    cdef int choose(self, int number, int place, int64_t ways, const Goal* goal) except -1 nogil:
        cdef const Step* step = &self.steps[number]
        cdef Operation operation = step.operation
        cdef Goal rest = Goal(step.then, place, goal), stop = Goal(STOP, 0, NULL)
        cdef int other
        if operation == RELATED or operation == CHAIN:
            self.find_candidates(number, place)
            self.work += self.candidates[number].size()
            for other in self.candidates[number]:
                if self.enter(step.first, other, ways, &rest):
                    return True
            return False
        if operation == EITHER:
            return (
                self.enter(step.first, place, ways, &rest)
                or self.enter(step.second, place, ways, &rest)
            )
        if operation == NOT or operation == OPTIONAL:
            if self.enter(step.first, place, 1, &stop):
                return operation == OPTIONAL and self.solve(step.first, place, ways, &rest)
            return self.solve(step.then, place, ways, goal)
        return self.assign(number, place, ways, goal)

    cdef int assign(self, int number, int place, int64_t ways, const Goal* goal) except -1 nogil:
        """Check a step against its slot, and fill that for as long as the rest is matched."""
        cdef const Step* step = &self.steps[number]
        cdef int slot = step.slot, before = self.slots[slot], value = before
        cdef bint fits = True, is_done
        if step.operation == NAME:
            value = place
        elif step.operation == NAMED:
            fits = before == place
        elif step.operation == ALIKE:
            fits = before >= 0 and self.key(step, before) == self.key(step, place)
        elif step.operation == VARIABLE:
            value = self.key(step, place)
            fits = value and (before < 0 or before == value)
        else:
            value = self.end_of_stretch(place, self.slots[step.second], before, step.low)
            fits = value >= 0
        if not fits:
            return False
        self.slots[slot] = value
        is_done = self.solve(step.then, place, ways, goal)
        self.slots[slot] = before
        return is_done

    cdef int end_of_stretch(self, int top, int site, int position, bint after_gap) noexcept nogil:
        """Where the words of `site` end that come next among those of `top`, or -1."""
        position = max(position, self.tree.places[top].start)
        if after_gap == self.tree.has_word(top, position):
            return -1
        while position < self.tree.places[top].end and not self.tree.has_word(top, position):
            position += 1
        if not self.tree.has_word(site, position):
            return -1
        while self.tree.has_word(site, position):
            position += 1
        return position

    cdef int report(self, int64_t ways) except -1 nogil:
        cdef int name
        if not self.program.counts:
            ways = 1
            if not self.program.stops_at_first and not self.namings.insert(self.slots).second:
                return False
        self.n_matches += ways
        if self.n_matches > self.max_matches and not self.program.stops_at_first:
            with gil:
                raise PatternError(
                    f"it fits one tree in more than {MAX_MATCHES:,} ways; say more about its "
                    "nodes, name fewer of them, or count each node once (once=True, --once)"
                )
        for _ in range(ways if self.keeps_rows else 0):
            self.rows.push_back(self.current)
            self.rows.push_back(self.node_at(self.top))
            for name in range(self.program.n_names):
                self.rows.push_back(self.node_at(self.slots[name]))
        return self.program.stops_at_first

    cdef inline int node_at(self, int place) noexcept nogil:
        return -1 if place < 0 else <int>(self.tree.places[place].row - self.tree.first_row)


cdef inline uint32_t key_of(const Source& source, uint32_t number) noexcept nogil:
    return read(source.keys, number) if number < source.keys.size else 0
