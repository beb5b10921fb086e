# optimize: -O3
"""Grammatical functions for a tree, from a log-linear classifier over hashed local features.

Phrases are labelled from the bottom up and their children from left to right, so a decision can
depend on the head words below and on the functions that the earlier children took.
"""

cimport cython
from libc.math cimport exp
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from ..._util.bits cimport prefetch_row
from ..._util.hashing cimport mix
from ...trees.flat cimport ABSENT, FlatNode, add_node, append_child
from .guessing cimport Phrase

import numpy as np

cdef enum:
    N_FEATURES = 20


@cython.final
cdef class Labeller:
    def __init__(self, labels, heads, weights=None):
        self.labels, self.heads, self.weights = tuple(labels), HeadGuesser(heads), weights
        self.numbers = {label: number for number, label in enumerate(labels)}
        named = list(heads.functions)
        self.strength = [len(named) - named.index(f) if f in named else 0 for f in labels]

    def label(self, tree, const float[:, ::1] hints=None):
        """Set `function` and `is_head` on all nodes below the root.

        `hints` adds to the scores: for each word, a row for its leaf and one for its phrases.
        """
        shape = len(tree), 2 * len(self.labels)
        if hints is not None and (hints.shape[0], hints.shape[1]) != shape:
            raise ValueError("the hints do not fit the tree")
        self.walk_nodes(tree, &hints[0, 0] if hints is not None else NULL, False)

    def observe(self, tree):
        """Take a gold tree as examples for `fit`."""
        self.walk_nodes(tree, NULL, True)

    cdef walk_nodes(self, tree, const float* hints, bint is_gold):
        cdef list nodes = [tree.root]
        cdef vector[Category] categories
        cdef vector[Spelling] words
        cdef FlatTree flat
        cdef int number = 0
        for word in tree.words:
            words.push_back(spelling_of(word))
        add_node(flat, 0, ABSENT, ABSENT)
        for node in nodes:
            categories.push_back(self.heads.category(node.label))
            for child in node.children:
                add_node(flat, len(nodes), number, child.index)
                if flat.nodes.back().position >= <int>words.size():
                    raise ValueError("a leaf has no word")
                flat.nodes.back().function = self.numbers.get(child.function, 0)
                append_child(flat.nodes.data(), len(nodes))
                nodes.append(child)
            if not node.children and flat.nodes[number].position < 0:
                raise ValueError("a phrase has no children")
            number += 1
        self.walk(flat, categories.data(), words.data(), hints, is_gold)
        for number in range(1, 0 if is_gold else len(nodes)):
            nodes[number].function = self.labels[flat.nodes[number].function]
            nodes[number].is_head = flat.nodes[number].is_head

    cdef int walk(
        self, FlatTree& tree, const Category* categories, const Spelling* words,
        const float* hints, bint is_gold,
    ) except -1 nogil:
        cdef FlatNode* nodes = tree.nodes.data()
        cdef vector[int32_t] order = vector[int32_t](1), first_child
        cdef vector[Phrase] phrases = vector[Phrase](tree.nodes.size())
        cdef vector[float] scores = vector[float](self.strength.size())
        cdef uint32_t features[N_FEATURES]
        cdef uint64_t taken, above
        cdef int index, place, size, guess, head, function, previous, strongest, child
        cdef Category category
        cdef FlatNode* node
        cdef Spelling word
        cdef Phrase* below
        cdef const float* hint
        order.reserve(tree.nodes.size())
        first_child.reserve(tree.nodes.size())
        # Breadth first, so that siblings are neighbours.
        for index in range(<int>tree.nodes.size()):
            first_child.push_back(order.size())
            child = nodes[order[index]].first_child
            while child != ABSENT:
                order.push_back(child)
                child = nodes[child].next_sibling
        for index in reversed(range(<int>order.size())):
            node = &nodes[order[index]]
            category, size = categories[node.label], node.n_children
            if size == 0:
                word = words[node.position]
                phrases[index] = Phrase(
                    category.code, category.code, word.lower_case, word.lower_case, 0,
                    node.position, 1, category.number, word.has_letters,
                )
                continue
            below = &phrases[first_child[index]]
            above = categories[nodes[node.parent].label].code if index else 0
            if index == 0 and self.heads.rules[category.number].searches.empty():
                head = guess = self.heads.guess_at_root(below, size)
            else:
                head = guess = self.heads.guess(category.number, below, size)
            taken = previous = strongest = 0
            for place in range(size):
                _describe(
                    features, category.code, above, below, size, place, guess, previous, taken
                )
                child = order[first_child[index] + place]
                if is_gold:
                    self.examples.insert(self.examples.end(), features, features + <int>N_FEATURES)
                    self.examples.push_back(nodes[child].function)
                else:
                    hint = NULL
                    if hints != NULL and (below[place].inner == 0 or place != guess):
                        hint = hints + scores.size() * (
                            2 * below[place].head + (below[place].inner != 0)
                        )
                    nodes[child].function = _score(self.weights, features, hint, scores.data())
                function = nodes[child].function
                if self.strength[function] > strongest or (
                    self.strength[function] == strongest and place == guess
                ):
                    head, strongest = place, self.strength[function]
                previous = function + 1
                taken |= 1ULL << (function & 63)
            if not (strongest and index and self.heads.rules[category.number].searches.empty()):
                head = guess
            nodes[order[first_child[index] + head]].is_head = True
            phrases[index] = Phrase(
                category.code, below[head].head_tag, below[head].head_word, below[0].first_word,
                taken, below[head].head, 0, category.number, True,
            )
            for place in range(size):
                phrases[index].size += below[place].size
        return 0

    def fit(self, int max_rows, int epochs):
        """The weights, by stochastic gradient descent on the examples in a fixed random order."""
        cdef int n_labels = len(self.labels), size = self.examples.size() // (N_FEATURES + 1)
        cdef float[:, ::1] weights = np.zeros(
            (min(max_rows, 4 << size.bit_length()), n_labels), "f"
        )
        generator = np.random.RandomState(0)
        cdef const int32_t[::1] order = np.concatenate(
            [generator.permutation(size) for _ in range(epochs)]
        ).astype(np.int32)
        cdef vector[float] scores = vector[float](n_labels)
        cdef const uint32_t* example
        cdef float* row
        cdef float total, top, rate
        cdef Py_ssize_t step
        cdef int label, feature
        with nogil:
            for step in range(order.shape[0]):
                example = &self.examples[<size_t>order[step] * (N_FEATURES + 1)]
                top = scores[_score(weights, example, NULL, scores.data())]
                total = 0
                for label in range(n_labels):
                    scores[label] = exp(scores[label] - top) if scores[label] > top - 12 else 0
                    total += scores[label]
                if scores[example[N_FEATURES]] > 0.998 * total:
                    continue
                scores[example[N_FEATURES]] -= total
                rate = 0.15 * (1 - <float>step / order.shape[0]) / total
                for feature in range(N_FEATURES):
                    row = &weights[example[feature] & (weights.shape[0] - 1), 0]
                    for label in range(n_labels):
                        row[label] -= rate * scores[label]
        return weights.base


cdef int _score(
    const float[:, ::1] weights, const uint32_t* features, const float* hint, float* scores
) noexcept nogil:
    """Fill the scores, and return the best function."""
    cdef int feature, label, best = 0, n_labels = weights.shape[1]
    cdef const float* row
    for feature in range(N_FEATURES):
        prefetch_row(&weights[features[feature] & (weights.shape[0] - 1), 0])
    for label in range(n_labels):
        scores[label] = hint[label] if hint != NULL else 0
    for feature in range(N_FEATURES):
        row = &weights[features[feature] & (weights.shape[0] - 1), 0]
        for label in range(n_labels):
            scores[label] += row[label]
    for label in range(n_labels):
        if scores[label] > scores[best]:
            best = label
    return best


cdef void _describe(
    uint32_t* features, uint64_t parent, uint64_t grandparent, const Phrase* children, int size,
    int place, int guess, uint64_t previous, uint64_t taken,
) noexcept nogil:
    """The features of one child. Stored weights depend on these: a change needs a new format."""
    cdef Phrase child = children[place], head = children[guess]
    cdef uint64_t left = children[place - 1].label if place else 0
    cdef uint64_t right = children[place + 1].label if place + 1 < size else 0
    cdef uint64_t side = 1 + (place > guess) - (place < guess), others = 0
    cdef uint64_t both = mix(parent, child.label), sided = mix(both, side)
    cdef int index
    for index in range(place + 1, size):
        others |= 1ULL << (children[index].label >> 58)
    cdef uint64_t[N_FEATURES] codes = [
        child.label,
        sided,
        mix(sided, head.head_tag),
        mix(mix(both, max(-3, min(place - guess, 3))), (place == 0) + 2 * (place + 1 == size)),
        mix(mix(both, left), right),
        mix(sided, previous),
        mix(both, taken),
        mix(mix(sided, others), taken != 0),
        mix(mix(sided, grandparent), min(size, 4)),
        mix(mix(both, child.head_tag), child.inner),
        mix(both, min(child.size, 6)),
        mix(child.label, child.head_word),
        mix(sided, child.head_word),
        mix(child.label, child.first_word),
        mix(mix(child.label, side), head.head_word),
        mix(child.head_word, head.head_word),
        mix(mix(child.label, taken), head.head_word),
        mix(both, children[place + 1].head_word if place + 1 < size else 0),
        mix(both, children[place - 1].head_word if place else 0),
        mix(mix(both, head.head_word), others),
    ]
    for index in range(N_FEATURES):
        features[index] = mix(codes[index], index) >> 32
