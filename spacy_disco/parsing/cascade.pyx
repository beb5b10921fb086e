"""Coarse-to-fine parsing of one sentence, from readings to trees, without the GIL."""

cimport cython
from libc.stdint cimport int32_t, uint64_t
from libcpp.vector cimport vector

from .agenda cimport NO_PARSE, PARSED, TOO_LARGE, AgendaParser
from .dense cimport DenseChart
from .forest cimport NONE, Derivation, Edge, Forest, Item
from .kbest cimport KBest
from .objectives cimport Decoder, Objective, find_objective
from .sentence cimport Candidate, Sentence, Whitelist, reset_whitelist
from .spans cimport Span

# When the whitelist admits no parse, or too many, the threshold moves by these factors.
cdef double WIDEN = 1e-2, NARROW = 10
cdef int ATTEMPTS = 3


@cython.final
cdef class Stage:
    """A parser, and how its forest is pruned: to `k` derivations, or else by posteriors."""

    cdef AgendaParser parser
    cdef KBest kbest
    cdef double threshold
    cdef int k

    def __init__(self, AgendaParser parser, double threshold=0, int k=0):
        self.parser, self.threshold, self.k = parser, threshold, k
        self.kbest = KBest(parser.forest)

    cdef int prune(self, double factor) except -1 nogil:
        if self.k:
            self.kbest.prune(<int>min(self.k / factor, 100.0 * self.k) or 1)
        elif self.threshold:
            self.parser.forest.find_posteriors()
            self.parser.forest.prune(self.threshold * factor)
        return 0

    cdef int select(self, Whitelist& whitelist) except -1 nogil:
        """List the items of a context-free forest."""
        cdef Item item
        cdef Span span
        reset_whitelist(whitelist, self.parser.rules.n_labels)
        for item in self.parser.forest.items:
            span = self.parser.spans.spans[item.span]
            whitelist[item.label].push_back(Candidate(span.first, span.first + span.size, 1))
        return 0


@cython.final
cdef class Cascade:
    """The stages with their working memory, for one thread at a time.

    A dense chart prunes the `split` stage, which prunes the `last`, and the decoder's model scores
    what is left of that. The charts and the split stage may be `None`. The full chart is for the
    sentences on which the quick one fails.
    """

    cdef DenseChart quick_chart, full_chart
    cdef double threshold
    cdef Stage split, last
    cdef Decoder decoder
    cdef Objective objective
    cdef size_t n_best

    cdef Whitelist whitelist
    cdef bint is_whole
    cdef double log_total
    cdef vector[Derivation] trees
    cdef vector[double] log_probs

    def __init__(
        self, DenseChart quick_chart, DenseChart full_chart, double threshold, Stage split,
        Stage last, Decoder decoder, str objective, size_t n_best,
    ):
        self.quick_chart, self.full_chart, self.threshold = quick_chart, full_chart, threshold
        self.split, self.last = split, last
        self.decoder, self.objective, self.n_best = decoder, find_objective(objective), n_best

    def parse(self, Sentence sentence):
        """Return whether the parse is whole, the logarithm of its forest's weight, and the trees.

        A tree is its log probability and its nodes in preorder, without the root: each a label,
        the number of its parent, the position of its word, and its posterior.
        """
        with nogil:
            self.trees.clear()
            self.log_probs.clear()
            if self._build_forest(sentence):
                self._decode(sentence)
        trees = [(self.log_probs[i], self._nodes(self.trees[i])) for i in range(self.trees.size())]
        return self.is_whole, self.log_total, trees

    cdef int _build_forest(self, Sentence sentence) except -1 nogil:
        """Returns whether there is a forest, if only of partial parses."""
        cdef double factor = 1
        cdef int outcome = NO_PARSE
        if self.quick_chart is None:
            outcome = self._attempt(sentence, None, factor)
        elif self.quick_chart.parse(sentence):
            for _ in range(ATTEMPTS):
                outcome = self._attempt(sentence, self.quick_chart, factor)
                if outcome != TOO_LARGE:
                    break
                factor *= NARROW
        if outcome == NO_PARSE and factor == 1 and self.full_chart is not None:
            if self.full_chart.parse(sentence):
                for _ in range(ATTEMPTS - 1):
                    factor *= WIDEN
                    outcome = self._attempt(sentence, self.full_chart, factor)
                    if outcome != NO_PARSE:
                        break
            if outcome != PARSED:
                outcome = self._attempt(sentence, self.full_chart, 1)
        self.is_whole = outcome == PARSED
        return self.is_whole or self.last.parser.cover()

    cdef int _attempt(self, Sentence sentence, DenseChart chart, double factor) except -1 nogil:
        cdef Whitelist* whitelist = NULL
        cdef double threshold = self.threshold * factor
        cdef int outcome
        if chart is not None:
            whitelist = &self.whitelist
            chart.select(threshold, self.whitelist)
        if self.split is not None:
            outcome = self.split.parser.parse(sentence, whitelist, threshold)
            if outcome == PARSED:
                self.split.prune(factor)
            whitelist = &self.whitelist
            self.split.select(self.whitelist)
            if outcome == TOO_LARGE:
                self.last.parser.parse(sentence, whitelist, threshold)
                return PARSED if self.last.parser.forest.goal != NONE else TOO_LARGE
        return self.last.parser.parse(sentence, whitelist, threshold)

    cdef int _decode(self, Sentence sentence) except -1 nogil:
        cdef vector[Derivation] others
        cdef uint64_t chosen
        cdef size_t index
        self.last.prune(1)
        self.log_total = self.decoder.model.weigh(self.decoder.forest, sentence)
        self.decoder.find_confidence()
        self.trees.resize(1)
        self.objective(self.decoder, sentence, self.trees[0])
        if self.n_best > 1:
            chosen = self.decoder.fingerprint(self.trees[0])
            self.decoder.most_probable_parses(sentence, others)
            for index in range(others.size()):
                if self.trees.size() < self.n_best and self.decoder.fingerprint(others[index]) != chosen:
                    self.trees.push_back(others[index])
        for index in range(self.trees.size()):
            self.log_probs.push_back(self.decoder.log_probability(self.trees[index], sentence))
        return 0

    cdef list _nodes(self, const Derivation& tree):
        cdef Forest forest = self.decoder.forest
        cdef vector[int32_t] parents
        cdef const Edge* edge
        cdef int parent, position
        cdef size_t index
        cdef Item item
        nodes = []
        parents.push_back(NONE)
        for index in range(tree.size()):
            edge = &forest.edges[tree[index]]
            item = forest.items[edge.head]
            parent = parents.back()
            parents.pop_back()
            if index > 0 and self.decoder.category(edge.head) != NONE:
                position = self.last.parser.spans.spans[item.span].first if edge.left == NONE else NONE
                nodes.append((item.label, parent, position, self.decoder.confidence[edge.head]))
                parent = len(nodes) - 1
            parents.resize(parents.size() + (edge.left != NONE) + (edge.right != NONE), parent)
        return nodes
