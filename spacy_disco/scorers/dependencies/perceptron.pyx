# optimize: -O3
"""The classifier behind the scorer over dependencies, and its training."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport expf, sqrtf
from libc.stdint cimport int16_t, uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.utility cimport pair

from ..._util.bits cimport prefetch_row

from typing import NamedTuple

import numpy as np

import os
cdef float LEARN_RATE = float(os.environ.get("LR", 0.03)), DROPOUT = float(os.environ.get("DROP", 0.3))
cdef float OUT_RATE = float(os.environ.get("OLR", 0.03))
# AdaGrad's sums start here, so that a rare feature takes small steps.
cdef float FIRST_SUM = float(os.environ.get("FS", 0.02))
# A smaller error is not worth an update.
cdef float LEAST_ERROR = 1e-3
# A class this far below the best has no probability to speak of.
cdef float LOWEST_LOGIT = -12
# The step between two stored values of the first layer.
cdef float QUANTUM = float(os.environ.get("Q", 1 / 128.0))
cdef size_t MAX_FEATURES = 255  # of an example, so that their sum fits 16 bits


class Weights(NamedTuple):
    codes: object
    """The hash of the feature of each row."""
    first: object
    second: object
    bias: object


@cython.final
cdef class Examples:
    cdef int end_example(self) except -1 nogil:
        self.ends.push_back(self.codes.size())
        return 0

    def __len__(self):
        return self.ends.size()


@cython.final
cdef class Rows:
    def __init__(self, const int32_t[::1] codes):
        cdef uint32_t place
        cdef int32_t row
        self.mask = (2 << len(codes).bit_length()) - 1
        self.slots.resize(self.mask + 1, Slot(0, -1))
        for row in range(codes.shape[0]):
            place = codes[row] & self.mask
            while self.slots[place].row >= 0:
                place = (place + 1) & self.mask
            self.slots[place] = Slot(codes[row], row)

    cdef int find(self, Examples examples, size_t example, vector[int32_t]& rows) except -1 nogil:
        cdef int index, start = examples.ends[example - 1] if example else 0
        cdef int end = min(examples.ends[example], start + <int>MAX_FEATURES)
        cdef uint32_t code, place
        rows.clear()
        for index in range(start, end):
            code = examples.codes[index]
            place = code & self.mask
            while self.slots[place].code != code and self.slots[place].row >= 0:
                place = (place + 1) & self.mask
            if self.slots[place].row >= 0:
                rows.push_back(self.slots[place].row)
        return 0


@cython.final
cdef class Perceptron:
    def __init__(self, weights):
        codes, self.first, self.second, self.bias = weights
        self.rows, self.n_classes = Rows(codes), len(self.bias)
        shapes = weights.first.shape, weights.second.shape
        if shapes != ((len(codes), WIDTH), (self.n_classes, WIDTH)) or not self.n_classes:
            raise ValueError("the layers of the dependency scorer do not fit")

    cdef int predict(self, Examples examples, vector[float]& chances) except -1 nogil:
        """For each example, the probability of each class."""
        cdef vector[int32_t] rows
        cdef int16_t sums[WIDTH]
        cdef float hidden[WIDTH]
        cdef const int8_t* weights
        cdef size_t example
        cdef int unit, row
        chances.resize(examples.ends.size() * self.n_classes)
        for example in range(examples.ends.size()):
            self.rows.find(examples, example, rows)
            for unit in range(WIDTH):
                sums[unit] = 0
            for row in rows:
                weights = &self.first[row, 0]
                for unit in range(WIDTH):
                    sums[unit] += weights[unit]
            for unit in range(WIDTH):
                hidden[unit] = sums[unit]
            _classify(
                hidden, &self.second[0, 0], &self.bias[0], self.n_classes,
                &chances[example * self.n_classes],
            )
        return 0


cdef void _classify(
    float* hidden, const float* second, const float* bias, int n_classes, float* chances
) noexcept nogil:
    """Apply the ReLU in place, and then the second layer and the softmax."""
    cdef float top = -1e30, total = 0
    cdef int unit, label
    for unit in range(LINEAR, WIDTH):
        hidden[unit] = max(hidden[unit], <float>0)
    for label in range(n_classes):
        chances[label] = bias[label] + _dot(hidden, second + label * WIDTH)
        top = max(top, chances[label])
    for label in range(n_classes):
        chances[label] = expf(chances[label] - top) if chances[label] > top + LOWEST_LOGIT else 0
        total += chances[label]
    for label in range(n_classes):
        chances[label] /= total


cdef inline float _dot(const float* first, const float* second) noexcept nogil:
    """In eight lanes, which a compiler may vectorize without reordering any sum."""
    cdef float lanes[8]
    cdef int block, lane
    for lane in range(8):
        lanes[lane] = 0
    for block in range(0, WIDTH, 8):
        for lane in range(8):
            lanes[lane] += first[block + lane] * second[block + lane]
    for lane in range(4):
        lanes[lane] += lanes[lane + 4]
    return (lanes[0] + lanes[2]) + (lanes[1] + lanes[3])


def fit(describe, answers, int n_classes, int epochs, int least_count):
    """The `Weights`, by AdaGrad in a fixed random order, with features dropped at random.

    `describe(n)` gives the `Examples` of sentence `n`, and `answers[n]` the class of each. An
    example whose answer is negative is passed over.
    """
    generator = np.random.RandomState(0)
    codes = _frequent_codes(describe, answers, least_count)
    cdef _Trainer trainer = _Trainer(codes, n_classes, generator)
    for _ in range(epochs):
        for number in generator.permutation(len(answers)).tolist():
            trainer.learn(describe(number), answers[number])
            PyErr_CheckSignals()
    first = np.rint(np.asarray(trainer.first) / QUANTUM).clip(-127, 127).astype(np.int8)
    useful = abs(first).max(axis=1, initial=0) > int(os.environ.get("PRUNE", 1))
    second = np.asarray(trainer.second) * np.float32(QUANTUM)
    return Weights(codes[useful], first[useful], second, np.asarray(trainer.bias))


def _frequent_codes(describe, answers, int least_count):
    """Those of the features that occur in this many sentences, or more."""
    cdef unordered_map[uint32_t, pair[int32_t, int32_t]] seen  # the count, and the last sentence
    cdef pair[int32_t, int32_t]* entry
    cdef vector[int32_t] frequent
    cdef Examples examples
    cdef uint32_t code
    cdef int number
    for number in range(len(answers)):
        examples = describe(number)
        for code in examples.codes:
            entry = &seen[code]
            if entry.first == 0 or entry.second != number:
                entry.first, entry.second = entry.first + 1, number
                if entry.first == least_count:
                    frequent.push_back(code)
    return np.sort(np.array(frequent, np.int32))


@cython.final
cdef class _Trainer:
    cdef Rows rows
    cdef float[:, ::1] first, second
    cdef float[::1] bias
    cdef vector[float] first_sums, second_sums, errors
    cdef uint64_t random_state

    def __init__(self, codes, int n_classes, generator):
        self.rows, self.random_state = Rows(codes), 1
        self.first = np.zeros((len(codes), WIDTH), "f")
        self.second = generator.normal(0, float(os.environ.get("INIT", 0.3)), (n_classes, WIDTH)).astype("f")
        self.bias = np.zeros(n_classes, "f")
        self.first_sums.resize(len(codes), FIRST_SUM)
        self.second_sums.resize(n_classes, 1)
        self.errors.resize(n_classes)

    cdef learn(self, Examples examples, const int32_t[::1] answers):
        cdef vector[int32_t] rows
        cdef size_t example
        if <size_t>answers.shape[0] != examples.ends.size():
            raise ValueError("each example needs an answer")
        with nogil:
            for example in range(examples.ends.size()):
                if 0 <= answers[example] < self.bias.shape[0]:
                    self.rows.find(examples, example, rows)
                    self.drop_some(rows)
                    self.step(rows, answers[example])

    cdef int drop_some(self, vector[int32_t]& rows) except -1 nogil:
        cdef size_t index, kept = 0
        for index in range(rows.size()):
            self.random_state = self.random_state * 6364136223846793005ULL + 1442695040888963407ULL
            rows[kept] = rows[index]
            kept += (self.random_state >> 48) >= DROPOUT * 65536
        rows.resize(kept)
        return 0

    cdef void step(self, vector[int32_t]& rows, int answer) noexcept nogil:
        cdef float hidden[WIDTH]
        cdef float gradient[WIDTH]
        cdef float* errors = self.errors.data()
        cdef float* weights
        cdef float rate, square, scale = 1 / (1 - DROPOUT)
        cdef int unit, row, label, n_classes = self.bias.shape[0]
        for unit in range(WIDTH):
            hidden[unit] = gradient[unit] = 0
        for row in rows:
            prefetch_row(&self.first[row, 0])
        for row in rows:
            weights = &self.first[row, 0]
            for unit in range(WIDTH):
                hidden[unit] += scale * weights[unit]
        _classify(hidden, &self.second[0, 0], &self.bias[0], n_classes, errors)
        errors[answer] -= 1
        if errors[answer] > -LEAST_ERROR:
            return
        square = _dot(hidden, hidden) / WIDTH
        for label in range(n_classes):
            if -LEAST_ERROR < errors[label] < LEAST_ERROR:
                continue
            self.second_sums[label] += errors[label] * errors[label] * square
            rate = OUT_RATE * errors[label] / sqrtf(self.second_sums[label])
            weights = &self.second[label, 0]
            for unit in range(WIDTH):
                gradient[unit] += errors[label] * weights[unit]
                weights[unit] -= rate * hidden[unit]
            self.bias[label] -= rate
        for unit in range(LINEAR, WIDTH):
            # A unit at exactly zero has had no update yet.
            gradient[unit] *= hidden[unit] > 0 or square == 0
        square = _dot(gradient, gradient) / WIDTH
        for row in rows:
            self.first_sums[row] += square
            rate, weights = LEARN_RATE / sqrtf(self.first_sums[row]), &self.first[row, 0]
            for unit in range(WIDTH):
                weights[unit] -= rate * gradient[unit]
