"""Choosing trees from the forest of a hybrid grammar, whose items are not phrases.

A rule builds its phrases out of the arguments of its children, and which words those have depends
on the derivations below. So the forest is unfolded: a state is an item together with the words
of each of its arguments. Every edge between states builds known brackets. That gives each bracket
its posterior, and each tree the sum of its derivations.

A set of words is the sum of a random code for each, which takes constant time at any length.
"""

cimport cython
from libc.math cimport INFINITY, fmax, fmin, log
from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.unordered_set cimport unordered_set
from libcpp.vector cimport vector

from ..._util.interrupts cimport check_interrupt_at
from ...trees.flat cimport FlatNode, add_node, link
from ..decoding.analyses cimport Analyser, Analysis
from ..chart.builder cimport ForestBuilder
from ..chart.forest cimport GLUE, NONE, Derivation, Edge, Forest
from .model cimport Model
from ..decoding.objectives cimport Decoder, bracket_gain, mix
from .sdcp cimport SEQUENCE, VARIABLE, Built, Program, Programs, Step, program_of, rank_of
from ..input.sentence cimport Sentence
from ..chart.spans cimport Spans

# If the unfolded forest is over the budget, the threshold moves by this factor, to at least that.
cdef double NARROW = 10, LEAST_NARROWED = 1e-9
# Listing so many states takes as long as joining a pair.
cdef int LISTED_PER_PAIR = 16


cdef struct State:
    int32_t item
    int32_t first_argument
    int32_t next  # of the same item
    double mass  # the posterior of the edges into it


cdef struct Unfolded:
    int32_t first_state
    int32_t leader  # the state of the item's best derivation
    double mass


cdef struct Phrase:
    int32_t category
    int32_t bracket  # the same for a label over some words, whatever else is over them
    uint64_t code  # the same if it also has the same place among those


@cython.final
cdef class HybridDecoder(Decoder):
    """Its `forest` is the unfolded one, whose items are the states."""

    cdef Forest source
    cdef Programs programs
    cdef double threshold
    cdef int64_t max_edges

    cdef vector[Unfolded] unfolded  # by item of the source
    cdef vector[State] states
    cdef vector[int32_t] lefts, rights
    cdef vector[uint64_t] arguments, stack
    cdef unordered_map[uint64_t, int32_t] state_numbers, bracket_numbers
    cdef vector[Phrase] phrases  # those that the edges build, and the leaves
    cdef vector[int32_t] first_phrase, origin  # by edge

    def __init__(
        self, ForestBuilder builder, Model model, Programs programs, double threshold, int k,
        double penalty,
    ):
        """An edge between states whose posterior is below the `threshold` may be left out."""
        super().__init__(Forest(), model, (), (), k, penalty)
        self.source, self.max_edges = builder.forest, builder.max_edges
        self.programs, self.threshold = programs, threshold

    cdef double weigh(self, Sentence sentence, const double* odds) except? -1 nogil:
        """Here `confidence` is by bracket."""
        cdef vector[char] all_edges
        cdef double threshold = self.threshold
        cdef size_t index
        cdef int phrase
        all_edges.resize(self.source.edges.size(), True)
        self.source.keep(all_edges)
        cdef double total = self.source.find_posteriors()
        self.gains.clear()
        for index in range(self.source.edges.size()):
            self.gains.push_back(log(self.source.edges[index].weight))
        self.source.maximize(self.gains.data())
        while not self._unfold(sentence, threshold):
            threshold = fmax(threshold * NARROW, LEAST_NARROWED)
        self.forest.find_posteriors()
        self.confidence.assign(self.bracket_numbers.size(), 0)
        for index in range(self.forest.edges.size()):
            for phrase in range(self.first_phrase[index], self.first_phrase[index + 1]):
                self.confidence[self.phrases[phrase].bracket] += self.forest.posterior[index]
        for index in range(self.confidence.size()):
            self.confidence[index] = fmin(self.confidence[index], 1)
        return total

    cdef int _unfold(self, Sentence sentence, double threshold) except -1 nogil:
        """Returns whether that was within the budget.

        An edge always joins the leaders of its children, so the best derivation is never lost.
        """
        cdef int64_t work = 0
        cdef int index, state
        cdef const Edge* edge
        self._clear()
        for index in range(<int>self.source.edges.size()):
            edge = &self.source.edges[index]
            state = self._join(
                sentence, index, self._of(edge.left).leader, self._of(edge.right).leader
            )
            if self.source.best_edge[edge.head] == index:
                self.unfolded[edge.head].leader = state
            if self.source.posterior[index] >= threshold:
                work += self._join_others(sentence, index, threshold)
            if work > self.max_edges:
                return False
        self.forest.goal = self.unfolded[self.source.goal].leader
        return True

    cdef int64_t _join_others(self, Sentence sentence, int index, double threshold) except -1 nogil:
        """Join the other states that are likely enough, and return the work, in pairs tried."""
        cdef const Edge* edge = &self.source.edges[index]
        cdef int64_t tried = 0
        cdef int left, right
        self._list_states(edge.left, self.lefts)
        self._list_states(edge.right, self.rights)
        cdef int64_t listed = self.lefts.size() + self.rights.size()
        for left in self.lefts:
            if self._mass(index, left, NONE) < threshold or tried > self.max_edges:
                continue
            for right in self.rights:
                if left != self._of(edge.left).leader or right != self._of(edge.right).leader:
                    tried += 1
                    if self._mass(index, left, right) >= threshold:
                        self._join(sentence, index, left, right)
        return tried + listed // LISTED_PER_PAIR

    cdef int _list_states(self, int item, vector[int32_t]& states) except -1 nogil:
        """A child that is not there has the one state NONE."""
        states.assign(1, self._of(item).first_state)
        while item != NONE and self.states[states.back()].next != NONE:
            states.push_back(self.states[states.back()].next)
        return 0

    cdef int _clear(self) except -1 nogil:
        self.forest.clear()
        self.forest.log_scale = self.source.log_scale
        self.unfolded.assign(self.source.items.size(), Unfolded(NONE, NONE, 0))
        self.states.clear()
        self.arguments.clear()
        self.state_numbers.clear()
        self.bracket_numbers.clear()
        self.phrases.clear()
        self.first_phrase.assign(1, 0)
        self.origin.clear()
        return 0

    cdef inline Unfolded _of(self, int item) noexcept nogil:
        return Unfolded(NONE, NONE, 0) if item == NONE else self.unfolded[item]

    cdef inline double _mass(self, int edge, int left, int right) noexcept nogil:
        """The part of an edge's posterior that goes through these states."""
        return self.source.posterior[edge] * self._share(left) * self._share(right)

    cdef inline double _share(self, int state) noexcept nogil:
        if state == NONE:
            return 1
        return self.states[state].mass / fmax(self.unfolded[self.states[state].item].mass, 1e-300)

    cdef int _join(self, Sentence sentence, int index, int left, int right) except -1 nogil:
        """Add the edge from these states of an edge's children, and return its head."""
        cdef const Edge* edge = &self.source.edges[index]
        check_interrupt_at(self.origin.size())
        self.stack.clear()
        if edge.left == NONE:
            self.stack.push_back(mix(mix(0, 1), sentence.position[edge.rule]))
            self._build(self.programs.tag_category[self.source.items[edge.head].label], 0)
        else:
            self._run(edge, left, right)
        cdef int state = self._state(edge.head)
        cdef double mass = self._mass(index, left, right)
        self.states[state].mass += mass
        self.unfolded[edge.head].mass += mass
        self.forest.edges.push_back(Edge(state, left, right, edge.rule, edge.weight))
        self.first_phrase.push_back(self.phrases.size())
        self.origin.push_back(index)
        return state

    cdef int _run(self, const Edge* edge, int left, int right) except -1 nogil:
        """Run a rule's program on sets of words."""
        cdef Program program = program_of(self.programs, self.source, edge)
        cdef int height = 0, n_left = rank_of(self.programs, self.source, edge.left)
        cdef Step step
        while program.begin != program.end:
            step = program.begin[0]
            program.begin += 1
            if step.category == VARIABLE:
                self.stack.push_back(self.arguments[
                    self.states[left].first_argument + step.number if step.number < n_left
                    else self.states[right].first_argument + step.number - n_left
                ])
                height = 0
                continue
            for _ in range(step.number - 1):
                self.stack[self.stack.size() - 2] += self.stack.back()
                self.stack.pop_back()
                height = 0
            if step.category != SEQUENCE:
                self._build(step.category, height)
                height += 1
        return 0

    cdef int _build(self, int category, int height) except -1 nogil:
        """Add a node over the last value, and over the `height` nodes with the same words."""
        cdef uint64_t key = mix(self.stack.back(), category)
        cdef size_t below
        for below in range(self.phrases.size() - height, self.phrases.size()):
            if self.phrases[below].category == category:
                key = mix(key, 0)
        cdef int bracket = _number(self.bracket_numbers, key)
        self.phrases.push_back(Phrase(category, bracket, mix(key, height)))
        return 0

    cdef int _state(self, int item) except -1 nogil:
        """The state of an item whose arguments are on the stack."""
        cdef uint64_t argument, key = mix(0, item)
        for argument in self.stack:
            key = mix(key, argument)
        cdef int state = _number(self.state_numbers, key)
        if state == <int>self.states.size():
            self.states.push_back(
                State(item, self.arguments.size(), self.unfolded[item].first_state, 0)
            )
            self.unfolded[item].first_state = state
            self.arguments.insert(self.arguments.end(), self.stack.begin(), self.stack.end())
            self.forest.items.push_back(self.source.items[item])
        return state

    cdef uint64_t fingerprint(self, const Derivation& tree) noexcept nogil:
        cdef uint64_t total = 0
        cdef size_t index
        cdef int phrase
        for index in range(tree.size()):
            for phrase in range(self.first_phrase[tree[index]], self.first_phrase[tree[index] + 1]):
                total += self.phrases[phrase].code
        return total

    cdef int find_bracket_gains(self) except -1 nogil:
        cdef size_t index
        cdef int phrase
        self.gains.assign(self.forest.edges.size(), 0)
        for index in range(self.gains.size()):
            for phrase in range(self.first_phrase[index], self.first_phrase[index + 1]):
                self.gains[index] += bracket_gain(
                    self, self.confidence[self.phrases[phrase].bracket]
                )
        return 0

    cdef int find_rule_posteriors(self) except -1 nogil:
        cdef int edge
        self.gains.clear()
        for edge in self.origin:
            self.gains.push_back(self.source.posterior[edge])
        return 0


cdef inline int _number(unordered_map[uint64_t, int32_t]& numbers, uint64_t key) except -1 nogil:
    cdef int32_t following = numbers.size()
    if not numbers.count(key):
        numbers[key] = following
    return numbers[key]


@cython.final
cdef class HybridAnalyser(Analyser):
    cdef HybridDecoder hybrid

    def __init__(self, HybridDecoder decoder, lexicon):
        super().__init__(decoder, decoder.programs.names, [], lexicon)
        self.hybrid = decoder

    cdef int mark_same_tree(self, const Derivation& tree, vector[char]& kept) except -1 nogil:
        """Of the derivations that build no other nodes, those that build the most build all."""
        cdef const int32_t* first_phrase = self.hybrid.first_phrase.data()
        cdef unordered_set[uint64_t] codes
        cdef vector[double] counts
        cdef const Edge* edge
        cdef double count
        cdef size_t index
        cdef int phrase
        for index in range(tree.size()):
            for phrase in range(first_phrase[tree[index]], first_phrase[tree[index] + 1]):
                codes.insert(self.hybrid.phrases[phrase].code)
        counts.resize(self.restricted.edges.size())
        for index in range(counts.size()):
            for phrase in range(first_phrase[index], first_phrase[index + 1]):
                counts[index] += 1 if codes.count(self.hybrid.phrases[phrase].code) else -INFINITY
        self.restricted.maximize(counts.data())
        for index in range(counts.size()):
            edge, count = &self.restricted.edges[index], counts[index]
            count += self.restricted.best[edge.left] if edge.left != NONE else 0
            count += self.restricted.best[edge.right] if edge.right != NONE else 0
            kept.push_back(-INFINITY < count == self.restricted.best[edge.head])
        return 0

    cdef int build(self, Analysis* analysis, Sentence sentence, Spans spans) except -1 nogil:
        cdef vector[Built] built
        cdef vector[double] confidences
        cdef vector[int32_t] numbers
        cdef size_t place
        cdef int edge, phrase, size = 1
        cdef FlatNode* node
        self.hybrid.programs.evaluate(self.hybrid.forest, analysis.edges, sentence, built)
        for place in reversed(range(analysis.edges.size())):
            edge = analysis.edges[place]
            for phrase in range(self.hybrid.first_phrase[edge], self.hybrid.first_phrase[edge + 1]):
                confidences.push_back(self.hybrid.confidence[self.hybrid.phrases[phrase].bracket])
        confidences.resize(built.size(), NONE)
        # A whole parse has built the root itself.
        cdef bint is_whole = self.hybrid.forest.edges[analysis.edges[0]].rule != GLUE
        for place in range(built.size()):
            numbers.push_back(0 if is_whole and built[place].parent == NONE else size)
            size += numbers.back() != 0
        add_node(analysis.tree, self.root, NONE, NONE)
        for place in range(built.size()):
            if numbers[place]:
                node = add_node(analysis.tree, built[place].category, 0, built[place].position)
                node.parent = 0 if built[place].parent == NONE else numbers[built[place].parent]
                node.confidence = confidences[place]
        return link(analysis.tree, sentence.length)
