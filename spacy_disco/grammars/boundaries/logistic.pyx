# optimize: -O3
"""The features of a boundary. Stored weights depend on them, so a change needs a new format."""

cimport cython
from libc.math cimport logf
from libc.stdint cimport int16_t, uint64_t

from ..._util.hashing cimport hash_text, mix
from ..._util.bits cimport fast_exp, lowest_bit, prefetch_row

import numpy as np

cdef enum:
    N_FEATURES = 16
    WIDTH = 2 * N_SLOTS
    MARGIN = 3

SLOTS = N_SLOTS
# What one step of a stored weight is worth.
cdef float UNIT = 1.0 / 32
cdef float FIRST_RATE = 0.05
cdef int EPOCHS = 2


cdef struct Boundary:
    uint32_t features[N_FEATURES]
    uint64_t starts, ends  # sets of slots


@cython.final
cdef class BoundaryClassifier:
    def __init__(self, weights):
        self.weights = weights

    cdef int score(self, const Clue* words, int length, vector[float]& logits) except -1 nogil:
        """A row for each boundary: how much likelier than usual each slot starts and ends there."""
        cdef vector[Boundary] boundaries
        cdef const int8_t* rows[N_FEATURES]
        cdef int16_t sums[WIDTH]
        cdef int16_t total
        cdef Py_ssize_t place, feature, slot
        cdef uint32_t mask = self.weights.shape[0] - 1
        _describe(words, length, boundaries)
        logits.resize((length + 1) * WIDTH)
        for place in range(length + 1):
            for feature in range(N_FEATURES):
                prefetch_row(&self.weights[boundaries[place].features[feature] & mask, 0])
        for place in range(length + 1):
            for feature in range(N_FEATURES):
                rows[feature] = &self.weights[boundaries[place].features[feature] & mask, 0]
            # With these loops the other way round, GCC does not vectorize them.
            for slot in range(WIDTH):
                total = 0
                for feature in range(N_FEATURES):
                    total += rows[feature][slot]
                sums[slot] = total
            for slot in range(WIDTH):
                logits[place * WIDTH + slot] = UNIT * sums[slot]
        return 0


@cython.final
cdef class BoundaryTrainer:
    cdef vector[Boundary] boundaries

    def observe(self, trees, slots, tags, dict usual):
        """Take transformed trees as examples.

        By label and marks, `slots` has those of a phrase's parts and `tags` the number of a tag.
        `usual` has the commonest tag of each word that is no signature.
        """
        cdef vector[Clue] words
        cdef Boundary* boundaries
        cdef uint64_t span, changes
        cdef int position, slot
        cdef bint is_end
        for tree in trees:
            if len(tree) > 63:
                continue
            spans = tree.spans()
            words.resize(len(tree))
            for node in spans:
                if (position := node.index) >= 0:
                    word = tree.words[position]
                    tag = usual.get(word)
                    words[position] = Clue(
                        hash_text(word) >> 32, tags[node.label, node.marks] if tag is None else tag
                    )
            _describe(words.data(), words.size(), self.boundaries)
            boundaries = &self.boundaries.back() - words.size()
            for node, span in spans.items():
                changes = span ^ span << 1
                for slot in slots[node.label, node.marks] if node.children else ():
                    for is_end in (False, True):
                        position = lowest_bit(changes)
                        changes &= changes - 1
                        if is_end:
                            boundaries[position].ends |= 1ULL << slot
                        else:
                            boundaries[position].starts |= 1ULL << slot

    def fit(self, int n_rows):
        """The weights, by stochastic gradient descent in a fixed random order."""
        cdef float[:, ::1] weights = np.zeros((n_rows, WIDTH), "f")
        generator = np.random.RandomState(0)
        cdef const int32_t[::1] order = np.concatenate(
            [generator.permutation(self.boundaries.size()) for _ in range(EPOCHS)]
        ).astype(np.int32)
        cdef float usual[WIDTH]
        cdef float errors[WIDTH]
        cdef const Boundary* boundary
        cdef const Boundary* following
        cdef float* row
        cdef float rate
        cdef Py_ssize_t step
        cdef int feature, slot
        with nogil:
            self.find_usual_logits(usual)
            for step in range(order.shape[0]):
                boundary = &self.boundaries[order[step]]
                following = &self.boundaries[order[min(step + 1, order.shape[0] - 1)]]
                prefetch_row(&self.boundaries[order[min(step + 2, order.shape[0] - 1)]])
                for feature in range(N_FEATURES):
                    row = &weights[following.features[feature] & (n_rows - 1), 0]
                    for slot in range(0, WIDTH, 32):
                        prefetch_row(row + slot)
                rate = FIRST_RATE * (1 - <float>step / order.shape[0])
                for slot in range(WIDTH):
                    errors[slot] = usual[slot]
                for feature in range(N_FEATURES):
                    row = &weights[boundary.features[feature] & (n_rows - 1), 0]
                    for slot in range(WIDTH):
                        errors[slot] += row[slot]
                for slot in range(WIDTH):
                    errors[slot] = rate / (1 + fast_exp(-errors[slot]))
                _add_to_members(errors, boundary, -rate)
                for feature in range(N_FEATURES):
                    row = &weights[boundary.features[feature] & (n_rows - 1), 0]
                    for slot in range(WIDTH):
                        row[slot] -= errors[slot]
        return np.rint(np.asarray(weights) / UNIT).clip(-127, 127).astype(np.int8)

    cdef void find_usual_logits(self, float* logits) noexcept nogil:
        cdef size_t index, size = self.boundaries.size()
        cdef int slot
        for slot in range(WIDTH):
            logits[slot] = 1
        for index in range(size):
            _add_to_members(logits, &self.boundaries[index], 1)
        for slot in range(WIDTH):
            logits[slot] = logf(logits[slot] / (size + 2 - logits[slot]))


cdef inline void _add_to_members(float* row, const Boundary* boundary, float value) noexcept nogil:
    cdef uint64_t slots
    cdef int side
    for side in range(2):
        slots = boundary.ends if side else boundary.starts
        while slots:
            row[side * N_SLOTS + lowest_bit(slots)] += value
            slots &= slots - 1


cdef int _describe(const Clue* words, int length, vector[Boundary]& boundaries) except -1 nogil:
    """Add one more boundary than there are words."""
    cdef vector[Clue] padded = vector[Clue](length + 2 * MARGIN, Clue(0, -1))
    cdef const Clue* near  # three words on each side of the boundary
    cdef Clue left, right
    cdef Boundary boundary
    cdef uint64_t[N_FEATURES] codes
    cdef uint64_t across
    cdef int place, index
    for place in range(length):
        padded[MARGIN + place] = words[place]
    boundary.starts = boundary.ends = 0
    for place in range(length + 1):
        near = &padded[place]
        left, right = near[MARGIN - 1], near[<int>MARGIN]
        across = mix(left.tag, right.tag)
        codes = [
            near[1].word, left.word, right.word, near[4].word,
            left.tag, right.tag, across,
            mix(near[1].tag, left.tag), mix(right.tag, near[4].tag),
            mix(near[0].tag, near[1].tag), mix(near[4].tag, near[5].tag),
            mix(near[1].tag, across), mix(across, near[4].tag),
            mix(left.word, right.tag), mix(left.tag, right.word),
            mix(min(place, 6), min(length - place, 6)),
        ]
        for index in range(N_FEATURES):
            boundary.features[index] = mix(codes[index], index) >> 32
        boundaries.push_back(boundary)
    return 0
