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
        cdef size_t index, chain, n_chains = self.chains.size()
        cdef int label
        with nogil:
            arcs.find_candidates(found)
            describe_phrases(arcs, found, examples)
            self.perceptron.predict(examples, of_chains)
            for index in range(found.size()):
                # Each candidate is listed, since to be turned down is worse than to be overlooked.
                if of_chains[index * n_chains] > 1 - LEAST_PROBABILITY:
                    labels.push_back(0)
                    chances.push_back(0)
                    _append_bits(found[index].words, arcs.length, bits)
                    continue
                of_labels.assign(self.n_labels, 0)
                for chain in range(n_chains):
                    for label in self.chains[chain]:
                        of_labels[label] += of_chains[index * n_chains + chain]
                for label in range(self.n_labels):
                    if of_labels[label] > LEAST_PROBABILITY:
                        labels.push_back(label)
                        chances.push_back(min(of_labels[label], <float>1))
                        _append_bits(found[index].words, arcs.length, bits)
        return (
            _array(labels.data(), 4 * labels.size(), np.int32),
            _array(bits.data(), 8 * bits.size(), np.uint64).reshape(-1, arcs.length // 64 + 1),
            _array(chances.data(), 4 * chances.size(), np.float32),
        )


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
        cdef float chance, lowest = logf(FUNCTION_FLOOR), log_chance
        with nogil:
            describe_words(arcs, examples)
            self.perceptron.predict(examples, chances)
            for example in range(examples.ends.size()):
                for function in range(size):
                    chance = 0
                    if self.classes[function] >= 0:
                        chance = chances[example * self.perceptron.n_classes + self.classes[function]]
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
