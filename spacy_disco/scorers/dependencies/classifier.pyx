"""Two log-linear classifiers over the hashed features of a span.

The first says whether any node covers the span. The second says which chain of nodes does, given
that there is one. A feature has a weight only for the chains that it was seen with, which keeps
the model small and its training quick.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport expf, fabsf, sqrtf
from libc.stdint cimport int32_t, int64_t, uint32_t
from libcpp.vector cimport vector

from .features cimport Arcs, Features

from concurrent.futures import ThreadPoolExecutor
from threading import Event

import numpy as np

cdef float NODE_RATE = 0.1, CHAIN_RATE = 0.15
# AdaGrad's sums start here, so that a rare feature takes small steps.
cdef float FIRST_SUM = 0.3
# A smaller error is not worth an update.
cdef float LEAST_ERROR = 2e-3
# Once a span without a node is less likely than this, later passes leave it out.
cdef float RULED_OUT = 1e-3
# The share of a node's probability that any part gets, seen in training or not.
cdef float SMOOTHING = 1e-3


@cython.final
cdef class SpanClassifier:
    cdef const float[::1] node_weights, chain_weights
    cdef const int32_t[::1] first_pair, pair_chain
    cdef vector[vector[int32_t]] chains
    cdef uint32_t mask
    cdef int n_parts

    def __init__(self, weights, chains, int n_parts):
        """`weights` are the arrays of `fit`. Each of the `chains` lists its parts by number."""
        self.node_weights, self.first_pair, self.pair_chain, self.chain_weights = weights
        self.chains, self.n_parts, self.mask = chains, n_parts, len(self.node_weights) - 1

    def predict(self, Arcs arcs, float least):
        """The first and last word of each span of at least this probability, and its parts'."""
        cdef vector[int32_t] spans
        cdef vector[float] parts, chances = vector[float](self.chains.size())
        cdef Features features
        cdef int first, last, chain, part
        cdef size_t row
        cdef float chance
        with nogil:
            for last in range(arcs.length):
                for first in range(last + 1):
                    if not arcs.describe(first, last, &features):
                        continue
                    chance = _find_node(&self.node_weights[0], self.mask, &features)
                    if chance < least:
                        continue
                    spans.push_back(first)
                    spans.push_back(last)
                    row = parts.size()
                    parts.resize(row + self.n_parts, chance * SMOOTHING)
                    self.find_chains(&features, chances.data())
                    for chain in range(<int>chances.size()):
                        if chances[chain] > 0:
                            for part in self.chains[chain]:
                                parts[row + part] += chance * (1 - SMOOTHING) * chances[chain]
        return (
            np.frombuffer((<char*>spans.data())[: 4 * spans.size()], np.int32).reshape(-1, 2),
            np.frombuffer((<char*>parts.data())[: 4 * parts.size()], "f").reshape(-1, self.n_parts),
        )

    cdef void find_chains(self, const Features* features, float* chances) noexcept nogil:
        cdef const int32_t* pair_chain = &self.pair_chain[0]
        cdef const float* weights = &self.chain_weights[0]
        cdef int index, pair, row, chain, n_chains = self.chains.size()
        cdef float top = 0, total = 0
        for chain in range(n_chains):
            chances[chain] = 0
        for index in range(features.size):
            row = features.codes[index] & self.mask
            for pair in range(self.first_pair[row], self.first_pair[row + 1]):
                chances[pair_chain[pair]] += weights[pair]
        top = chances[0]
        for chain in range(n_chains):
            top = max(top, chances[chain])
        for chain in range(n_chains):
            chances[chain] = expf(chances[chain] - top) if chances[chain] > top - 12 else 0
            total += chances[chain]
        for chain in range(n_chains):
            chances[chain] /= total


cdef float _find_node(const float* weights, uint32_t mask, const Features* features) noexcept nogil:
    cdef float score = 0
    cdef int index
    for index in range(features.size):
        score += weights[features.codes[index] & mask]
    return 1 / (1 + expf(-score))


def fit(list sentences, list nodes, chains, int n_rows, int epochs):
    """The weights, by AdaGrad in a fixed random order.

    For each of the `sentences`, `nodes` has an array with a row for each span that has a node: its
    first word, its last word, and the number of its chain. `n_rows` is a power of two.
    """
    generator = np.random.RandomState(0)
    order = [n for _ in range(epochs) for n in generator.permutation(len(sentences)).tolist()]
    stop = Event()
    with ThreadPoolExecutor(1) as pool:  # The two classifiers share nothing.
        try:
            node_weights = pool.submit(_fit_nodes, sentences, nodes, n_rows, order, stop)
            others = _fit_chains(sentences, nodes, chains, n_rows, order)
            return node_weights.result(), *others
        finally:
            stop.set()


def _fit_nodes(list sentences, list nodes, int n_rows, list order, stop):
    cdef _NodeTrainer trainer = _NodeTrainer(n_rows)
    trainer.open_spans.resize(len(sentences))
    for number in order:
        if stop.is_set():
            break
        trainer.learn(sentences[number], nodes[number], trainer.open_spans[number])
    return np.asarray(trainer.weights)


def _fit_chains(list sentences, list nodes, chains, int n_rows, list order):
    pairs = _seen_pairs(sentences, nodes, n_rows, len(chains))
    weights = (
        np.searchsorted(pairs // len(chains), np.arange(n_rows + 1)).astype(np.int32),
        (pairs % len(chains)).astype(np.int32),
        np.zeros(len(pairs), "f"),
    )
    classifier = SpanClassifier((np.zeros(n_rows, "f"), *weights), chains, 0)
    cdef _ChainTrainer trainer = _ChainTrainer(classifier, weights[2])
    for number in order:
        trainer.learn(sentences[number], nodes[number])
        PyErr_CheckSignals()
    return weights


def _seen_pairs(list sentences, list nodes, int64_t n_rows, int64_t n_chains):
    """Each row of the table with each chain that it occurs with, as one sorted number."""
    cdef const int32_t[:, ::1] spans
    cdef vector[int64_t] found
    cdef Features features
    cdef Arcs arcs
    cdef int span, index, row
    chunks = [np.zeros(1, np.int64)]
    for number, (arcs, spans) in enumerate(zip(sentences, nodes), 1):
        with nogil:
            for span in range(spans.shape[0]):
                if arcs.describe(spans[span, 0], spans[span, 1], &features):
                    for index in range(features.size):
                        row = features.codes[index] & n_rows - 1
                        found.push_back(row * n_chains + spans[span, 2])
        if found.size() > 1 << 22 or number == len(sentences):
            chunks.append(_distinct(np.frombuffer((<char*>found.data())[: 8 * found.size()], "i8")))
            found.clear()
    return _distinct(np.concatenate(chunks))


def _distinct(values):
    """`np.unique` hashes integers in recent NumPy, which is slower than sorting."""
    values = np.sort(values)
    return values[np.diff(values, prepend=-1) > 0]


@cython.final
cdef class _NodeTrainer:
    cdef float[::1] weights
    cdef vector[float] sums
    cdef vector[char] is_node  # by first and last word
    # By sentence, the spans that are not yet ruled out, numbered in the same way.
    cdef vector[vector[int32_t]] open_spans

    def __init__(self, int n_rows):
        self.weights = np.zeros(n_rows, "f")
        self.sums.resize(n_rows, FIRST_SUM)

    cdef learn(self, Arcs arcs, const int32_t[:, ::1] nodes, vector[int32_t]& spans):
        cdef Features features
        cdef int first, last, span, index, kept = 0, length = arcs.length
        with nogil:
            self.is_node.assign(length * length, False)
            for index in range(nodes.shape[0]):
                self.is_node[nodes[index, 0] * length + nodes[index, 1]] = True
            for last in range(length if spans.empty() else 0):
                for first in range(last + 1):
                    spans.push_back(first * length + last)
            for span in spans:
                if arcs.describe(span // length, span % length, &features):
                    if self.learn_span(&features, self.is_node[span]):
                        spans[kept] = span
                        kept += 1
            spans.resize(kept)
            spans.shrink_to_fit()

    cdef bint learn_span(self, const Features* features, bint is_node) noexcept nogil:
        """Returns whether there is more to learn from it."""
        cdef uint32_t mask = self.weights.shape[0] - 1
        cdef float error = _find_node(&self.weights[0], mask, features) - is_node
        cdef int index, row
        for index in range(features.size if fabsf(error) > LEAST_ERROR else 0):
            row = features.codes[index] & mask
            self.sums[row] += error * error
            self.weights[row] -= NODE_RATE * error / sqrtf(self.sums[row])
        return is_node or error > RULED_OUT


@cython.final
cdef class _ChainTrainer:
    cdef SpanClassifier classifier
    cdef float[::1] weights
    cdef vector[float] sums, errors

    def __init__(self, SpanClassifier classifier, weights):
        self.classifier, self.weights = classifier, weights
        self.sums.resize(len(weights), FIRST_SUM)
        self.errors.resize(classifier.chains.size())

    cdef learn(self, Arcs arcs, const int32_t[:, ::1] nodes):
        cdef Features features
        cdef int index
        with nogil:
            for index in range(nodes.shape[0]):
                if arcs.describe(nodes[index, 0], nodes[index, 1], &features):
                    self.learn_span(&features, nodes[index, 2])

    cdef void learn_span(self, const Features* features, int chain) noexcept nogil:
        cdef const int32_t* first_pair = &self.classifier.first_pair[0]
        cdef const int32_t* pair_chain = &self.classifier.pair_chain[0]
        cdef float* errors = self.errors.data()
        cdef int index, row, pair
        cdef float error
        self.classifier.find_chains(features, errors)
        errors[chain] -= 1
        for index in range(features.size if errors[chain] < -LEAST_ERROR else 0):
            row = features.codes[index] & self.classifier.mask
            for pair in range(first_pair[row], first_pair[row + 1]):
                error = errors[pair_chain[pair]]
                if fabsf(error) > LEAST_ERROR:
                    self.sums[pair] += error * error
                    self.weights[pair] -= CHAIN_RATE * error / sqrtf(self.sums[pair])
