"""From the scores of spines and arcs to the probabilities of whole phrases, by drawing trees.

A phrase needs many arcs to be there and many others not to be, and the sum over all such trees has
no quick form. So we count how often each set of words hangs together in some random trees.
"""

cimport cython
from libc.math cimport expf, fmax, fmin
from libc.stdint cimport int32_t, uint64_t
from libcpp.vector cimport vector

from ...._util.hashing cimport mix
from ....parsing.chart.forest cimport NONE
from ....parsing.chart.spans cimport Spans, bits_of
from ..kernels cimport require

import numpy as np

from ....parsing.input.scores import PhraseScores

cdef enum:
    LEVELS = 4
    N_TREES = 32
    # A circle of arcs is drawn again this often, and is then cut.
    PATIENCE = 8
    FARTHEST = 12

N_LEVELS, N_DISTANCES = LEVELS, 2 * FARTHEST + 1

cdef int[FARTHEST] SHORTEST_OF_CLASS = [1, 2, 3, 4, 5, 6, 7, 9, 12, 16, 24, 32]
cdef float LEAST_CHANCE = 0.01


def arc_rows(list lengths):
    """Three rows for each arc, of a table with two for each word in turn, then the distances."""
    require(min(lengths, default=0) >= 0)
    cdef int32_t[:, ::1] rows = np.empty((sum([n * n for n in lengths]), 3), np.int32)
    cdef int start = 0, middle = 2 * sum(lengths) + FARTHEST, length, word, head, steps
    cdef Py_ssize_t arc = 0
    for length in lengths:
        with nogil:
            for word in range(start, start + length):
                for head in range(start, start + length):
                    steps = 0
                    while steps < FARTHEST and SHORTEST_OF_CLASS[steps] <= abs(head - word):
                        steps += 1
                    rows[arc, 0], rows[arc, 1] = 2 * word, 2 * head + 1
                    rows[arc, 2] = middle + steps if head > word else middle - steps
                    arc += 1
        start += length
    return rows.base


def sample_phrases(logits, list lengths, tuple labels):
    """The `PhraseScores` of each sentence, from `SpineLogits`. They are the same every time."""
    cdef float[:, ::1] words = np.array(logits.words, np.float32, order="C")
    cdef float[::1] arcs = np.array(logits.arcs, np.float32)
    require(words.base.shape == (sum(lengths), LEVELS * (len(labels) + 2)))
    require(len(arcs) == sum([n * n for n in lengths]) and min(lengths, default=0) >= 0)
    cdef _Sampler sampler = _Sampler(len(labels))
    cdef vector[int32_t] sizes = lengths
    cdef vector[size_t] ends
    cdef Py_ssize_t word = 0, arc = 0
    cdef int length
    with nogil:
        for length in sizes:
            sampler.sample(length, &words[word, 0], &arcs[arc])
            ends.push_back(sampler.found_labels.size())
            word += length
            arc += length * length
    return sampler.scores(labels, lengths, ends)


@cython.final
cdef class _Sampler:
    cdef int n_labels, length, row_size
    cdef const float* words
    cdef const float* arcs
    cdef uint64_t state

    cdef vector[int32_t] heads, tries, order  # `order` has each head before its dependents.
    cdef vector[char] is_placed, has_dependent  # The latter is by word and level.
    cdef vector[uint64_t] hanging  # by word and level: the words of its dependents there
    cdef vector[uint64_t] covered
    cdef Spans sets
    cdef vector[float] chances  # by set and label

    cdef vector[int32_t] found_labels
    cdef vector[uint64_t] found_words
    cdef vector[float] found_chances

    def __init__(self, int n_labels):
        self.n_labels, self.row_size, self.sets = n_labels, LEVELS * (n_labels + 2), Spans()

    cdef int sample(self, int length, float* words, float* arcs) except -1 nogil:
        """The logits are overwritten with probabilities."""
        cdef int word, level
        self.length, self.words, self.arcs, self.state = length, words, arcs, 0
        for word in range(length):
            _softmax(arcs + word * length, length)
            _softmax(words + word * self.row_size, LEVELS)
            for level in range(LEVELS):
                _softmax(<float*>self._labels(word, level), self.n_labels + 1)
        self.sets.reset(length)
        self.chances.clear()
        for _ in range(N_TREES):
            self._draw_heads()
            self._count_phrases()
        return self._keep_likely()

    cdef inline const float* _labels(self, int word, int level) noexcept nogil:
        return self.words + word * self.row_size + LEVELS + level * (self.n_labels + 1)

    cdef int _draw(self, const float* chances, int size) noexcept nogil:
        cdef int index = 0
        self.state += 1
        cdef float rest = (mix(mix(self.state, 1), 1) >> 40) / <float>(1 << 24)
        while index < size - 1 and rest >= chances[index]:
            rest -= chances[index]
            index += 1
        return index

    cdef int _draw_heads(self) except -1 nogil:
        """Wilson's algorithm: walk from each word to the tree so far, and forget the circles."""
        cdef int start, word, first
        self.heads.resize(self.length)
        self.is_placed.assign(self.length, False)
        self.order.clear()
        for start in range(self.length):
            self.tries.assign(self.length, 0)
            word = start
            while not self.is_placed[word]:
                self.tries[word] += 1
                self.heads[word] = self._draw(self.arcs + word * self.length, self.length)
                if self.heads[word] == word or self.tries[word] > PATIENCE:
                    self.heads[word], self.is_placed[word] = NONE, True
                    self.order.push_back(word)
                    break
                word = self.heads[word]
            word, first = start, self.order.size()
            while not self.is_placed[word]:
                self.is_placed[word] = True
                self.order.insert(self.order.begin() + first, word)
                word = self.heads[word]
        return 0

    cdef int _count_phrases(self) except -1 nogil:
        cdef int width = self.sets.n_words, place, word, level, slot, column
        cdef uint64_t* words
        self.hanging.assign(self.length * LEVELS * width, 0)
        self.has_dependent.assign(self.length * LEVELS, False)
        for place in reversed(range(self.length)):
            word = self.order[place]
            self.covered.assign(width, 0)
            words = self.covered.data()
            words[word >> 6] = 1ULL << (word & 63)
            for level in reversed(range(LEVELS)):
                slot = word * LEVELS + level
                for column in range(width):
                    words[column] |= self.hanging[slot * width + column]
                self._count(words, self._labels(word, level), self.has_dependent[slot])
            if self.heads[word] != NONE:
                slot = self.heads[word] * LEVELS + self._draw_level(word)
                self.has_dependent[slot] = True
                for column in range(width):
                    self.hanging[slot * width + column] |= words[column]
        return 0

    cdef int _draw_level(self, int word) noexcept nogil:
        """One at which the word's head is likely to have a phrase."""
        cdef float[LEVELS] chances
        cdef float total = 0
        cdef int level
        for level in range(LEVELS):
            chances[level] = self.words[word * self.row_size + level]
            chances[level] *= 1.000001 - self._labels(self.heads[word], level)[self.n_labels]
            total += chances[level]
        for level in range(LEVELS):
            chances[level] /= total
        return self._draw(chances, LEVELS)

    cdef int _count(self, const uint64_t* words, const float* labels, bint is_sure) except -1 nogil:
        """A level with a dependent is sure to have a phrase, and only its label is open."""
        cdef float any_label = 1 - labels[self.n_labels], weight = 1.0 / N_TREES
        cdef int label
        if is_sure:
            weight /= fmax(any_label, 1e-4)
        elif any_label < LEAST_CHANCE:
            return 0
        cdef int number = self.sets.find(words)
        if number == NONE:
            number = self.sets.add(words, 0, 0)
            self.chances.resize(self.chances.size() + self.n_labels)
        for label in range(self.n_labels):
            self.chances[number * self.n_labels + label] += weight * labels[label]
        return 0

    cdef int _keep_likely(self) except -1 nogil:
        cdef int number, label, column
        cdef float chance
        for number in range(<int>self.sets.spans.size()):
            for label in range(self.n_labels):
                chance = self.chances[number * self.n_labels + label]
                if chance >= LEAST_CHANCE:
                    self.found_labels.push_back(label)
                    self.found_chances.push_back(fmin(chance, 1))
                    for column in range(self.sets.n_words):
                        self.found_words.push_back(bits_of(self.sets, number)[column])
        return 0

    cdef list scores(self, tuple labels, list lengths, const vector[size_t]& ends):
        numbers = np.array(self.found_labels, np.int32)
        chances = np.array(self.found_chances, np.float32)
        bits = np.array(self.found_words, np.uint64)
        scores = []
        cdef size_t first = 0, first_column = 0, end, width
        for sentence, length in enumerate(lengths):
            end, width = ends[sentence], length // 64 + 1
            words = bits[first_column : first_column + (end - first) * width].reshape(-1, width)
            scores.append(PhraseScores(labels, numbers[first:end], words, chances[first:end], True))
            first, first_column = end, first_column + words.size
        return scores


cdef void _softmax(float* values, int size) noexcept nogil:
    cdef float highest = values[0], total = 0
    cdef int index
    for index in range(size):
        highest = max(highest, values[index])
    for index in range(size):
        values[index] = expf(max(values[index] - highest, -40))
        total += values[index]
    for index in range(size):
        values[index] /= total
