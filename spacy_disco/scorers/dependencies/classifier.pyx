"""From a dependency parse to the probabilities of its phrases and functions, without the GIL."""

cimport cython
from libc.math cimport logf
from libc.stdint cimport int32_t, uint64_t
from libcpp.vector cimport vector

from .candidates cimport Arcs, Candidate, WordSet
from .features cimport describe_phrases, describe_words
from .perceptron cimport Examples, Perceptron

import numpy as np

# A less likely phrase is not worth listing.
cdef float LEAST_PROBABILITY = 2e-3
# The part of its rivals' probability that the likeliest variant of a phrase gains.
cdef float POOLED = 0.5
# However sure the classifier is of a function, each other one keeps this probability.
cdef float FUNCTION_FLOOR = 1e-3


def phrase_examples(Arcs arcs):
    cdef vector[Candidate] found
    cdef Examples examples = Examples()
    with nogil:
        arcs.find_candidates(found)
        describe_phrases(arcs, found, examples)
    return examples


def word_examples(Arcs arcs):
    cdef Examples examples = Examples()
    describe_words(arcs, examples)
    return examples


def candidate_sets(Arcs arcs):
    """The words of each of the `phrase_examples`, as a bit set."""
    cdef vector[Candidate] found
    cdef vector[uint64_t] bits
    cdef size_t index
    arcs.find_candidates(found)
    for index in range(found.size()):
        _append_bits(found[index].words, arcs.length, bits)
    rows = _array(bits.data(), 8 * bits.size(), "<u8").reshape(-1, arcs.length // 64 + 1)
    return [int.from_bytes(row, "little") for row in rows]


@cython.final
cdef class PhraseClassifier:
    cdef Perceptron perceptron
    cdef vector[vector[int32_t]] chains
    cdef int n_labels

    def __init__(self, weights, chains, int n_labels):
        """A class is a chain: the labels over one set of words, by number. The first is empty."""
        self.perceptron, self.chains, self.n_labels = Perceptron(weights), chains, n_labels
        is_known = all(0 <= label < n_labels for chain in chains for label in chain)
        if len(chains) != self.perceptron.n_classes or not (is_known and n_labels):
            raise ValueError("the labels of the dependency scorer do not fit")

    def predict(self, Arcs arcs):
        """The arrays of `PhraseScores`: the label, the words and the probability of each."""
        cdef Examples examples = Examples()
        cdef vector[Candidate] found
        cdef vector[float] of_chains, of_labels, chances
        cdef vector[int32_t] labels
        cdef vector[uint64_t] bits
        cdef size_t index, n_listed
        cdef float chance
        cdef int label
        with nogil:
            arcs.find_candidates(found)
            describe_phrases(arcs, found, examples)
            self.perceptron.predict(examples, of_chains)
            self.sum_chains(of_chains, of_labels)
            _pool(found, self.n_labels, of_labels)
            for index in range(found.size()):
                n_listed = labels.size()
                for label in range(self.n_labels):
                    chance = of_labels[index * self.n_labels + label]
                    if chance > LEAST_PROBABILITY:
                        labels.push_back(label)
                        chances.push_back(min(chance, <float>1))
                # Each candidate is listed, since to be turned down is worse than to be overlooked.
                if labels.size() == n_listed:
                    labels.push_back(0)
                    chances.push_back(0)
                for _ in range(n_listed, labels.size()):
                    _append_bits(found[index].words, arcs.length, bits)
        return (
            _array(labels.data(), 4 * labels.size(), np.int32),
            _array(bits.data(), 8 * bits.size(), np.uint64).reshape(-1, arcs.length // 64 + 1),
            _array(chances.data(), 4 * chances.size(), np.float32),
        )

    cdef int sum_chains(
        self, const vector[float]& of_chains, vector[float]& of_labels
    ) except -1 nogil:
        cdef size_t example, chain, n_chains = self.chains.size()
        cdef float chance
        cdef int label
        of_labels.resize(of_chains.size() // n_chains * self.n_labels)
        for example in range(of_chains.size() // n_chains):
            for chain in range(n_chains):
                chance = of_chains[example * n_chains + chain]
                if chance > 0:
                    for label in self.chains[chain]:
                        of_labels[example * self.n_labels + label] += chance
        return 0


cdef int _pool(
    const vector[Candidate]& found, int n_labels, vector[float]& chances
) except -1 nogil:
    """Where it is unsure just where a phrase ends, the likeliest variant gains from the others.

    Otherwise the tree could lack a phrase that is certainly there, or have it twice.
    """
    cdef vector[float] totals = chances
    cdef vector[int32_t] best
    cdef size_t index, cell, own
    cdef int label
    for cell in range(chances.size()):
        best.push_back(cell)
    for index in range(found.size()):
        if found[index].plain == <int>index:
            continue
        for label in range(n_labels):
            cell, own = found[index].plain * n_labels + label, index * n_labels + label
            totals[cell] += chances[own]
            if chances[own] > chances[best[cell]]:
                best[cell] = own
    for index in range(found.size()):
        for label in range(n_labels):
            cell, own = found[index].plain * n_labels + label, index * n_labels + label
            chances[own] *= 1 - POOLED
            if best[cell] == <int>own:
                chances[own] += POOLED * totals[cell]
    return 0


@cython.final
cdef class FunctionClassifier:
    cdef Perceptron perceptron
    cdef vector[int32_t] classes  # by the grammar's functions; negative for one that is not here
    cdef vector[float] offsets
    cdef float weight

    def __init__(self, weights, classes, offsets, float weight):
        """A hint is the `weight` times a function's log probability, plus one of the `offsets`."""
        self.perceptron = Perceptron(weights)
        self.classes, self.offsets, self.weight = classes, offsets, weight
        if max(classes) >= self.perceptron.n_classes or len(offsets) != 2 * len(classes):
            raise ValueError("the functions of the dependency scorer do not fit")

    def predict(self, Arcs arcs):
        """The `Hints` for the grammar's classifier."""
        cdef Examples examples = Examples()
        cdef vector[float] chances, hints
        cdef size_t example, function, size = self.classes.size()
        cdef const float* row
        cdef float chance, lowest = logf(FUNCTION_FLOOR), log_chance
        with nogil:
            describe_words(arcs, examples)
            self.perceptron.predict(examples, chances)
            for example in range(examples.ends.size()):
                row = &chances[example * self.perceptron.n_classes]
                for function in range(size):
                    chance = row[self.classes[function]] if self.classes[function] >= 0 else 0
                    log_chance = logf(chance) if chance > FUNCTION_FLOOR else lowest
                    hints.push_back(
                        self.weight * log_chance + self.offsets[example % 2 * size + function]
                    )
        return _array(hints.data(), 4 * hints.size(), np.float32).reshape(-1, 2 * size)


cdef int _append_bits(const WordSet& words, int length, vector[uint64_t]& bits) except -1 nogil:
    cdef size_t start = bits.size()
    cdef int position
    bits.resize(start + length // 64 + 1)
    for position in range(length):
        bits[start + (position >> 6)] |= <uint64_t>words.test(position) << (position & 63)
    return 0


cdef _array(const void* data, size_t n_bytes, dtype):
    return np.frombuffer((<const char*>data)[:n_bytes], dtype)
