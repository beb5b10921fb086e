# optimize: -O3
"""The classifier behind the scorer over dependencies, and its training."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport expf, sqrtf
from libc.stdint cimport int16_t, uint64_t, uintptr_t
from libc.string cimport memcpy
from libcpp.unordered_map cimport unordered_map
from libcpp.utility cimport pair

from ..._util.bits cimport prefetch_line, prefetch_row

from collections import namedtuple

import numpy as np

cdef float LEARN_RATE = 0.03, DROPOUT = 0.5
# AdaGrad's sums start here, so that a rare feature takes small steps.
cdef float FIRST_SUM = 0.1
# A smaller error is not worth an update.
cdef float LEAST_ERROR = 1e-3
# A class this far below the best has no probability to speak of.
cdef float LOWEST_LOGIT = -12
# The step between two stored values of the first layer.
cdef float QUANTUM = 1 / 48.0
# A feature whose stored values are all this small is dropped.
cdef int LEAST_WEIGHT = 1
cdef size_t MAX_FEATURES = 255  # of an example, so that their sum fits 16 bits
cdef size_t AHEAD = 16  # features, whose memory is asked for early


# `codes` has the hash of the feature of each row of the `first` layer.
Weights = namedtuple("Weights", "codes first second bias")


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
        self.size, self.mask = len(codes), (2 << len(codes).bit_length()) - 1
        self.slots.resize(self.mask + 1, Slot(0, self.size))
        for row in range(codes.shape[0]):
            place = codes[row] & self.mask
            while self.slots[place].row != self.size:
                place = (place + 1) & self.mask
            self.slots[place] = Slot(codes[row], row)

    cdef int find(self, Examples examples, vector[int32_t]& rows) except -1 nogil:
        """The row of each of the examples' codes. The row after the last stands for none."""
        cdef size_t index, size = examples.codes.size()
        cdef uint32_t code, place
        rows.resize(size)
        for index in range(size):
            if index + AHEAD < size:
                prefetch_line(&self.slots[examples.codes[index + AHEAD] & self.mask])
            code = examples.codes[index]
            place = code & self.mask
            while self.slots[place].code != code and self.slots[place].row != self.size:
                place = (place + 1) & self.mask
            rows[index] = self.slots[place].row
        return 0


@cython.final
cdef class Perceptron:
    def __init__(self, weights):
        cdef const int8_t[:, ::1] first
        codes, first, self.second, self.bias = weights
        self.rows, self.n_classes = Rows(codes), len(self.bias)
        shapes = weights.first.shape, weights.second.shape
        if shapes != ((len(codes), WIDTH), (self.n_classes, WIDTH)) or not self.n_classes:
            raise ValueError("the layers of the dependency scorer do not fit")
        # Each row is to start a line of the cache, and one more is all zeros.
        self.memory.resize((first.shape[0] + 2) * WIDTH)
        self.first = <int8_t*>((<uintptr_t>self.memory.data() + WIDTH - 1) // WIDTH * WIDTH)
        if first.shape[0]:
            memcpy(self.first, &first[0, 0], first.shape[0] * WIDTH)

    cdef int predict(self, Examples examples, vector[float]& chances) except -1 nogil:
        """For each example, the probability of each class."""
        cdef vector[int32_t] rows
        cdef float hidden[WIDTH]
        cdef size_t example, start = 0, end
        self.rows.find(examples, rows)
        rows.resize(rows.size() + AHEAD)
        chances.resize(examples.ends.size() * self.n_classes)
        for example in range(examples.ends.size()):
            end = examples.ends[example]
            _sum_rows(self.first, &rows[start], min(end - start, MAX_FEATURES), hidden)
            _classify(
                hidden, &self.second[0, 0], &self.bias[0], self.n_classes,
                &chances[example * self.n_classes],
            )
            start = end
        return 0


cdef void _sum_rows(
    const int8_t* first, const int32_t* rows, size_t size, float* out
) noexcept nogil:
    cdef int16_t sums[WIDTH]
    cdef int8_t row[WIDTH]  # A copy, which the compiler knows not to overlap the sums.
    cdef size_t index
    cdef int unit
    for unit in range(WIDTH):
        sums[unit] = 0
    for index in range(size):
        prefetch_line(first + <size_t>rows[index + AHEAD] * WIDTH)
        memcpy(row, first + <size_t>rows[index] * WIDTH, WIDTH)
        for unit in range(WIDTH):
            sums[unit] += row[unit]
    for unit in range(WIDTH):
        out[unit] = sums[unit]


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
    useful = abs(first).max(axis=1, initial=0) > LEAST_WEIGHT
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
        self.second = generator.normal(0, 0.15, (n_classes, WIDTH)).astype("f")
        self.bias = np.zeros(n_classes, "f")
        self.first_sums.resize(len(codes), FIRST_SUM)
        self.second_sums.resize(n_classes, 1)
        self.errors.resize(n_classes)

    cdef learn(self, Examples examples, const int32_t[::1] answers):
        cdef vector[int32_t] rows, kept
        cdef size_t example, index, start = 0
        if <size_t>answers.shape[0] != examples.ends.size():
            raise ValueError("each example needs an answer")
        with nogil:
            self.rows.find(examples, rows)
            for example in range(examples.ends.size()):
                kept.clear()
                for index in range(start, examples.ends[example]):
                    if rows[index] != self.rows.size and self.random() >= DROPOUT:
                        kept.push_back(rows[index])
                if 0 <= answers[example] < self.bias.shape[0]:
                    self.step(kept, answers[example])
                start = examples.ends[example]

    cdef float random(self) noexcept nogil:
        """Knuth's linear congruential generator, which is the same on every machine."""
        self.random_state = self.random_state * 6364136223846793005ULL + 1442695040888963407ULL
        return (self.random_state >> 48) / <float>65536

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
            prefetch_row(&self.first[row, WIDTH // 2])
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
            rate = LEARN_RATE * errors[label] / sqrtf(self.second_sums[label])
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
