"""The compiled network of `native/network.hpp`: from words to `SpanScores`."""

from libc.stddef cimport ptrdiff_t
from libc.stdint cimport int32_t
from libc.string cimport memcpy
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector

from .kernels cimport Kernels, fastest_kernels, require

import numpy as np

from ...parsing.input.scores import SpanScores
from .kernels import N_WIDTH_CLASSES
from .vocabulary import N_FEATURES


cdef extern from "network.hpp" namespace "disco::neural" nogil:
    cdef cppclass Job:
        int n_sentences, n_words
        const int32_t* lengths
        const int32_t* features
        float* tags
        float* hints
        float* spines
        vector[int32_t] spans
        vector[ptrdiff_t] span_ends

    cdef struct Shape "disco::neural::Network::Shape":
        int embed_width, n_features, width, hidden_width, n_products, n_tags, n_functions, n_parts

    cdef struct Settings "disco::neural::Network::Settings":
        float lowest_logit, hint_floor

    cdef cppclass Network:
        Network(const Kernels[float]*, Shape, Settings, const float*) except +
        void add_layer(const float*, const float*, const float*) except +
        void set_words(const float*, const float*) except +
        void set_ends(const float*, const float*) except +
        void set_labels(const float*, const float*) except +
        void set_spines(const float*, const float*, int) except +
        void set_spans(const float*, const float*, float) except +
        void precompute(const int32_t*, int) except +
        void find_spans(Job&) except +
        void label_spans(const Job&, float*) except +


cdef class CompiledNetwork:
    """Call it with the words of some sentences, from any number of threads.

    It gives their `SpanScores`, and for all words the output of the layer `spines`, if any.
    """

    cdef unique_ptr[Network] network
    cdef Shape shape
    cdef int spine_width
    cdef object vocabulary
    cdef const float[::1] embeddings

    def __init__(
        self, *, vocabulary, frequent_words, embeddings, layers, words, ends, labels, spans, spines,
        int n_products, int n_tags, int n_functions, int n_parts, float lowest_logit,
        float hint_floor,
    ):
        require(len(layers) > 0)
        half, units, hidden = embeddings.shape[1], layers[0][1].shape[1], len(spans[1])
        width = 2 * units
        self.vocabulary = vocabulary
        self.embeddings = _flat(embeddings, (vocabulary.size, half))
        require(0 <= n_products <= hidden)
        self.shape = Shape(
            2 * half, N_FEATURES, width, hidden, n_products, n_tags, n_functions, n_parts
        )
        cdef Settings settings = Settings(lowest_logit, hint_floor)
        self.network.reset(
            new Network(fastest_kernels(), self.shape, settings, &self.embeddings[0])
        )
        cdef Network* network = self.network.get()
        cdef const float[::1] W, U, b, widths
        for number, layer in enumerate(layers):
            W = _flat(layer[0], (2, width if number else 2 * half, 4 * units))
            U, b = _flat(layer[1], (2, units, 4 * units)), _flat(layer[2], (2, 1, 4 * units))
            network.add_layer(&W[0], &U[0], &b[0])
        W, b = _affine(words, width, n_tags + 2 * n_functions)
        network.set_words(&W[0], &b[0])
        W, b = _affine(ends, width, 2 * hidden)
        network.set_ends(&W[0], &b[0])
        W, b = _affine(labels, hidden, n_parts)
        network.set_labels(&W[0], &b[0])
        if spines is not None:
            self.spine_width = len(spines[1])
            W, b = _affine(spines, width, self.spine_width)
            network.set_spines(&W[0], &b[0], self.spine_width)
        widths = _flat(spans[0], (N_WIDTH_CLASSES, hidden))
        W, b = _flat(spans[1], (hidden,)), _flat(spans[2], (1,))
        network.set_spans(&widths[0], &W[0], b[0])
        cdef const int32_t[:, ::1] features = vocabulary.rows(frequent_words)
        network.precompute(&features[0, 0], features.shape[0])

    def __call__(self, sentences):
        cdef list words = []
        cdef vector[int32_t] lengths
        for sentence in sentences:
            start = len(words)
            words.extend(sentence)
            lengths.push_back(len(words) - start)
        cdef const int32_t[:, ::1] features = self.vocabulary.rows(words)
        cdef float[:, ::1] tags = np.empty((len(words), self.shape.n_tags), np.float32)
        cdef float[:, ::1] hints = np.empty((len(words), 2 * self.shape.n_functions), np.float32)
        cdef float[:, ::1] spines = np.empty((len(words), self.spine_width), np.float32)
        cdef Job job
        job.spines = &spines[0, 0]
        job.n_sentences, job.lengths, job.n_words = lengths.size(), lengths.data(), len(words)
        job.features, job.tags, job.hints = &features[0, 0], &tags[0, 0], &hints[0, 0]
        with nogil:
            self.network.get().find_spans(job)
        cdef Py_ssize_t n_spans = job.spans.size() // 2
        cdef int32_t[:, ::1] spans = np.empty((n_spans, 2), np.int32)
        cdef float[:, ::1] parts = np.empty((n_spans, self.shape.n_parts), np.float32)
        if n_spans:
            with nogil:
                memcpy(&spans[0, 0], job.spans.data(), job.spans.size() * sizeof(int32_t))
                self.network.get().label_spans(job, &parts[0, 0])
        return _by_sentence(job, tags.base, spans.base, parts.base, hints.base), spines.base


cdef list _by_sentence(const Job& job, tags, spans, parts, hints):
    cdef list scores = []
    cdef Py_ssize_t sentence, word = 0, span = 0
    for sentence in range(job.n_sentences):
        words = slice(word, word + job.lengths[sentence])
        rows = slice(span, job.span_ends[sentence])
        scores.append(SpanScores(tags[words], spans[rows], parts[rows], hints[words]))
        word, span = words.stop, rows.stop
    return scores


cdef _flat(values, tuple shape):
    require(values.shape == shape)
    return np.ascontiguousarray(values, np.float32).reshape(-1)


cdef tuple _affine(weights_and_bias, n_inputs, n_outputs):
    W, b = weights_and_bias
    return _flat(W, (n_inputs, n_outputs)), _flat(b, (n_outputs,))
