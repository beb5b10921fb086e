"""The forest of a left- or right-branching grammar, in time linear in the length.

Such a grammar is a finite automaton. Its states are the labels of a prefix, and each binary rule
adds a word. A right-branching grammar is the same automaton, run from the end of the sentence.
A state's place says what it covers, so the items have no spans.
"""

cimport cython
from libc.math cimport fmax, log
from libc.stdint cimport int32_t, int64_t
from libcpp cimport bool
from libcpp.algorithm cimport nth_element
from libcpp.vector cimport vector

from ..._util.interrupts cimport check_interrupt
from .builder cimport NO_PARSE, PARSED, ForestBuilder
from .forest cimport GLUE, NONE, Edge, Item
from .rules cimport Rule, RuleIndex
from ..input.sentence cimport Reading, Sentence, Whitelist, piece_weight

import numpy as np

# Where the beam leaves no move, so many words are read again without it.
cdef int REWIND = 24


cdef struct Transition:
    int32_t word  # a tag, or a phrase of one word
    int32_t target
    int32_t rule


cdef struct Move:
    double merit
    int32_t state  # an item, as is the word
    int32_t word
    int32_t target
    int32_t rule


# The forest after some words. Its last items are the states.
cdef struct Progress:
    int32_t first_state
    int32_t n_items
    size_t n_edges
    double log_scale


cdef bool _better(const Move& first, const Move& second) noexcept nogil:
    if first.merit != second.merit:
        return first.merit > second.merit
    return first.rule < second.rule


@cython.final
cdef class Transitions:
    """The binary rules by the state that they extend. Read-only, so threads share it."""

    cdef bint backwards
    cdef vector[Transition] transitions
    cdef vector[int32_t] first  # by state
    cdef vector[double] prior  # by label: how often a sentence has it
    cdef vector[char] is_final  # by label: the goal, or the only child of it

    def __init__(self, grammar, bint backwards):
        self.backwards = backwards
        binary = np.flatnonzero(grammar.right != NONE)
        states, words = (grammar.left, grammar.right)[:: -1 if backwards else 1]
        order = binary[np.argsort(states[binary], kind="stable")]
        rows = np.column_stack((words[order], grammar.parent[order], order))
        for word, target, rule in rows.tolist():
            self.transitions.push_back(Transition(word, target, rule))
        n_labels = len(grammar.symbols)
        self.first = np.searchsorted(states[order], np.arange(n_labels + 1)).tolist()
        as_left = np.bincount(grammar.left, grammar.count, n_labels)
        as_right = np.bincount(grammar.right[binary], grammar.count[binary], n_labels)
        prior = (as_left + as_right) / grammar.count[grammar.parent == grammar.goal].sum()
        prior[grammar.goal] = 1
        self.prior = prior.tolist()
        finals = grammar.left[(grammar.parent == grammar.goal) & (grammar.right == NONE)]
        self.is_final = np.isin(np.arange(n_labels), [grammar.goal, *finals]).tolist()


@cython.final
cdef class Automaton(ForestBuilder):
    cdef Transitions table
    cdef double beam

    cdef vector[double] inside  # by item
    cdef vector[int32_t] word_item, state_item  # by label, at the current position
    cdef vector[Move] moves
    cdef vector[Progress] progress  # by the number of words read

    def __init__(self, RuleIndex rules, int64_t max_edges, Transitions transitions, double beam):
        """A move is dropped if its merit is below this share of the best one's for that word."""
        super().__init__(rules, max_edges)
        self.table, self.beam = transitions, beam
        self.progress.push_back(Progress(0, 0, 0, 0))
        self.word_item.resize(rules.n_labels, NONE)
        self.state_item.resize(rules.n_labels, NONE)

    cdef int parse(self, Sentence sentence, Whitelist* whitelist, double threshold) except -1 nogil:
        cdef int step = 0, stuck = NONE
        self._rewind(0)
        while step < sentence.length:
            if self._step(sentence, step, self.beam if step > stuck else 0, False):
                step += 1
            elif step <= stuck or self.beam == 0:
                return NO_PARSE
            else:
                stuck, step = step, max(step - REWIND, 0)
                self._rewind(step)
        return self._finish()

    cdef int cover(self, Sentence sentence) except -1 nogil:
        """The automaton may give up in any state, and start again at the next word."""
        cdef int step
        self._rewind(0)
        for step in range(sentence.length):
            self._step(sentence, step, self.beam, True)
        self.forest.goal = self._give_up()
        return True

    cdef int _rewind(self, int n_words) except -1 nogil:
        self.progress.resize(n_words + 1)
        self.forest.items.resize(self.progress.back().n_items)
        self.inside.resize(self.progress.back().n_items)
        self.forest.edges.resize(self.progress.back().n_edges)
        self.forest.goal, self.forest.log_scale = NONE, self.progress.back().log_scale
        return 0

    cdef int _step(self, Sentence sentence, int step, double beam, bint restarts) except -1 nogil:
        """Add the items of a word and the states after it, and return whether there are states.

        Those of the first word are its own items.
        """
        cdef int item, glue = self._give_up() if restarts and step else NONE
        cdef int first_word = self.inside.size(), first_state = first_word, n = sentence.length
        check_interrupt()
        self._read(sentence, n - 1 - step if self.table.backwards else step)
        if step:
            self._propose(step == n - 1 and not restarts)
            self._prune(beam, max(self.max_edges // n, 1))
            first_state = self.inside.size()
            self._move(first_word, glue)
        for item in range(first_word, <int>self.inside.size()):
            self.word_item[self.forest.items[item].label] = NONE
            self.state_item[self.forest.items[item].label] = NONE
        self.progress.push_back(Progress(
            first_state, self.inside.size(), self.forest.edges.size(), self.forest.log_scale
        ))
        return first_state < <int>self.inside.size()

    cdef int _read(self, Sentence sentence, int position) except -1 nogil:
        """Add the tags of a word, and the phrases that have no other word."""
        cdef int index, tag, first = self.inside.size()
        cdef const Reading* reading
        for index in range(sentence.first_reading[position], sentence.first_reading[position + 1]):
            reading = &sentence.readings[index]
            tag = self._item(self.word_item, reading.tag)
            self._add(tag, NONE, NONE, index, reading.probability)
        for tag in range(first, <int>self.inside.size()):
            self._add_parents(tag, False)
        return 0

    cdef int _finish(self) except -1 nogil:
        """Find the goal among the last states or over them, and return the `Outcome`."""
        cdef int state, goal = self.rules.goal
        for state in range(self.progress.back().first_state, self.progress.back().n_items):
            if self.forest.items[state].label == goal:
                self.word_item[goal] = state
        for state in range(self.progress.back().first_state, self.progress.back().n_items):
            self._add_parents(state, True)
        self.forest.goal, self.word_item[goal] = self.word_item[goal], NONE
        return NO_PARSE if self.forest.goal == NONE else PARSED

    cdef int _add_parents(self, int child, bint of_goal) except -1 nogil:
        """Apply the unary rules of the goal, or else all the others."""
        cdef int index, parent, label = self.forest.items[child].label
        cdef const Rule* rule
        for index in range(self.rules.first_unary[label], self.rules.first_unary[label + 1]):
            rule = &self.rules.unary[index]
            if of_goal == (rule.parent == self.rules.goal):
                parent = self._item(self.word_item, rule.parent)
                self._add(parent, child, NONE, rule.number, self.rules.weight[rule.number])
        return 0

    cdef int _propose(self, bint ends) except -1 nogil:
        """List the moves. Their merit is the probability of the words so far (Goodman 1997)."""
        cdef int state, label, index, word
        cdef const Transition* transition
        self.moves.clear()
        for state in range(self.progress.back().first_state, self.progress.back().n_items):
            label = self.forest.items[state].label
            for index in range(self.table.first[label], self.table.first[label + 1]):
                transition = &self.table.transitions[index]
                word = self.word_item[transition.word]
                if word == NONE or (ends and not self.table.is_final[transition.target]):
                    continue
                if ends or transition.target != self.rules.goal:
                    self.moves.push_back(Move(
                        self.inside[state] * self.inside[word] * self.rules.weight[transition.rule]
                        * self.table.prior[transition.target],
                        state, word, transition.target, transition.rule,
                    ))
        return 0

    cdef int _prune(self, double beam, size_t most) except -1 nogil:
        cdef double best = 0
        cdef size_t index, size = 0
        for index in range(self.moves.size()):
            best = fmax(best, self.moves[index].merit)
        for index in range(self.moves.size()):
            if self.moves[index].merit > beam * best:
                self.moves[size] = self.moves[index]
                size += 1
        self.moves.resize(size)
        if size > most:
            nth_element(self.moves.begin(), self.moves.begin() + most, self.moves.end(), &_better)
            self.moves.resize(most)
        return 0

    cdef int _move(self, int first_word, int glue) except -1 nogil:
        """Add the next states. They are scaled to weigh about 1, however long the sentence is."""
        cdef int word, state, first_state = self.inside.size()
        cdef size_t index, first_edge = self.forest.edges.size()
        cdef double total = 0
        cdef Move move
        for move in self.moves:
            self._add(
                self._item(self.state_item, move.target),
                move.word if self.table.backwards else move.state,
                move.state if self.table.backwards else move.word,
                move.rule, self.rules.weight[move.rule],
            )
        for word in range(first_word, first_word if glue == NONE else first_state):
            state = self._item(self.state_item, self.forest.items[word].label)
            self._add(state, glue, word, GLUE, 1)
        for index in range(first_state, self.inside.size()):
            total += self.inside[index]
        cdef Edge* edges = self.forest.edges.data()
        if total:
            for index in range(first_state, self.inside.size()):
                self.inside[index] /= total
            for index in range(first_edge, self.forest.edges.size()):
                edges[index].weight /= total
            self.forest.log_scale += log(total)
        return 0

    cdef int _give_up(self) except -1 nogil:
        """Add an item for all words so far as finished pieces, and return it."""
        cdef int state, glue = self._new_item(GLUE)
        for state in range(self.progress.back().first_state, self.progress.back().n_items):
            self._add(
                glue, state, NONE, GLUE,
                piece_weight() * self.table.prior[self.forest.items[state].label],
            )
        return glue

    cdef inline int _item(self, vector[int32_t]& known, int label) except -1 nogil:
        if known[label] == NONE:
            known[label] = self._new_item(label)
        return known[label]

    cdef inline int _new_item(self, int label) except -1 nogil:
        self.forest.items.push_back(Item(label, NONE))
        self.inside.push_back(0)
        return self.inside.size() - 1

    cdef inline int _add(
        self, int head, int left, int right, int rule, double weight
    ) except -1 nogil:
        self.forest.edges.push_back(Edge(head, left, right, rule, weight))
        if left != NONE:
            weight *= self.inside[left]
        self.inside[head] += weight if right == NONE else weight * self.inside[right]
        return 0
