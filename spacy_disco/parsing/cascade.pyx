"""Coarse-to-fine parsing of one sentence, from readings to trees, without the GIL."""

cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from .decoding.analyses cimport Analyser, Analysis
from .chart.builder cimport NO_PARSE, PARSED, TOO_LARGE, ForestBuilder
from .pruning.dense cimport DenseChart
from .chart.forest cimport NONE, Derivation, Item
from .pruning.span_pruner cimport SpanPruner
from .chart.kbest cimport KBest
from .models.model cimport Model
from .decoding.objectives cimport Decoder, Objective, find_objective
from .input.sentence cimport Candidate, Sentence, Whitelist, reset_whitelist
from .chart.spans cimport Span

# When the whitelist admits no parse, or too many, the threshold moves by these factors.
cdef double WIDEN = 1e-2, NARROW = 10
cdef int ATTEMPTS = 3
# Beside the dense chart, a span scorer adds only the spans of this many times the threshold.
cdef double ADDED = 10


@cython.final
cdef class Stage:
    """A parser, and how its forest is pruned: to `k` derivations, or else by posteriors."""

    cdef ForestBuilder parser
    cdef KBest kbest
    cdef Model own_model
    cdef double threshold
    cdef int k

    def __init__(self, ForestBuilder parser, double threshold=0, int k=0):
        self.parser, self.threshold, self.k = parser, threshold, k
        self.kbest, self.own_model = KBest(parser.forest), Model(None, None)

    cdef int prune(self, Sentence sentence, double factor, const double* odds) except -1 nogil:
        if self.k:
            self.kbest.prune(<int>min(self.k / factor, 100.0 * self.k) or 1)
        elif self.threshold:
            if odds == NULL:
                self.parser.forest.find_posteriors()
            else:
                self.own_model.weigh(self.parser.forest, sentence, odds)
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
    sentences on which the quick one fails. Where there is no chart, a `SpanPruner` may prune.
    """

    cdef DenseChart quick_chart, full_chart
    cdef double threshold
    cdef Stage split, last
    cdef Decoder decoder
    cdef Analyser analyser
    cdef Objective objective
    cdef size_t n_best

    cdef Whitelist whitelist
    cdef vector[double] odds
    cdef bint is_whole
    cdef double log_total
    cdef vector[Analysis] analyses

    def __init__(
        self, DenseChart quick_chart, DenseChart full_chart, double threshold, Stage split,
        Stage last, Analyser analyser, settings,
    ):
        self.quick_chart, self.full_chart, self.threshold = quick_chart, full_chart, threshold
        self.split, self.last = split, last
        self.analyser, self.decoder = analyser, analyser.decoder
        self.objective = find_objective(settings.objective)
        self.n_best = settings.n_best

    def parse(self, Sentence sentence, list words, SpanPruner pruner=None):
        """The chosen tree and its runners-up; none if not even a partial parse was found."""
        with nogil:
            self.analyses.clear()
            if (
                self._follow(sentence, pruner) if pruner is not None and self.quick_chart is None
                else self._build_forest(sentence, pruner)
            ):
                self._decode(sentence, pruner)
        trees, has_network = [], pruner is not None and pruner.has_tags
        for index in range(self.analyses.size()):
            tree = self.analyser.to_tree(
                &self.analyses[index], sentence, self.last.parser.spans, words
            )
            tree.sentence_log_prob = None if has_network else self.log_total
            if not self.is_whole:
                tree.status = "partial" if tree.phrases() else "flat"
            trees.append(tree)
        return trees

    cdef int _build_forest(self, Sentence sentence, SpanPruner pruner) except -1 nogil:
        """Returns whether there is a forest, if only of partial parses."""
        cdef double factor = 1
        cdef int outcome = NO_PARSE
        if self.quick_chart is None:
            outcome = self._attempt(sentence, pruner, None, factor)
        elif self.quick_chart.parse(sentence):
            for _ in range(ATTEMPTS):
                outcome = self._attempt(sentence, pruner, self.quick_chart, factor)
                if outcome != TOO_LARGE:
                    break
                factor *= NARROW
        if outcome == NO_PARSE and factor == 1 and self.full_chart is not None:
            if self.full_chart.parse(sentence):
                for _ in range(ATTEMPTS - 1):
                    factor *= WIDEN
                    outcome = self._attempt(sentence, pruner, self.full_chart, factor)
                    if outcome != NO_PARSE:
                        break
            if outcome != PARSED:
                outcome = self._attempt(sentence, pruner, self.full_chart, 1)
        self.is_whole = outcome == PARSED
        # A scorer's own tree is better than the grammar's pieces.
        return self.is_whole or (pruner is None and self.last.parser.cover(sentence))

    cdef int _follow(self, Sentence sentence, SpanPruner pruner) except -1 nogil:
        """Returns whether there is a whole parse where the pruner allows one."""
        cdef double threshold = self.threshold
        cdef int outcome = NO_PARSE
        for _ in range(ATTEMPTS):
            pruner.select(sentence, threshold, self.whitelist)
            outcome = self.last.parser.parse(sentence, &self.whitelist, threshold)
            if outcome == PARSED:
                break
            threshold *= NARROW if outcome == TOO_LARGE else 1 / NARROW
        self.is_whole = outcome == PARSED
        return self.is_whole

    cdef int _attempt(
        self, Sentence sentence, SpanPruner pruner, DenseChart chart, double factor
    ) except -1 nogil:
        cdef Whitelist* whitelist = NULL
        cdef double threshold = self.threshold * factor
        cdef int outcome
        if chart is not None:
            whitelist = &self.whitelist
            chart.select(threshold, self.whitelist)
            if pruner is not None:
                pruner.add_phrases(ADDED * threshold, self.whitelist)
        if self.split is not None:
            outcome = self.split.parser.parse(sentence, whitelist, threshold)
            if outcome == PARSED:
                self.split.prune(sentence, factor, NULL)
            whitelist = &self.whitelist
            self.split.select(self.whitelist)
            if outcome == TOO_LARGE:
                self.last.parser.parse(sentence, whitelist, threshold)
                return PARSED if self.last.parser.forest.goal != NONE else TOO_LARGE
        return self.last.parser.parse(sentence, whitelist, threshold)

    cdef int _decode(self, Sentence sentence, SpanPruner pruner) except -1 nogil:
        cdef vector[Derivation] trees, others
        cdef uint64_t chosen
        cdef size_t index
        self.last.prune(sentence, 1, self._find_odds(pruner))
        self.log_total = self.decoder.weigh(sentence, self._find_odds(pruner))
        if pruner is not None:
            pruner.mix_into(self.last.parser, self.decoder.confidence)
            if not pruner.has_tags:
                self.log_total = self.decoder.model.total(self.last.parser.forest, sentence)
        trees.resize(1)
        self.objective(self.decoder, sentence, trees[0])
        if self.n_best > 1:
            chosen = self.decoder.fingerprint(trees[0])
            self.decoder.most_probable_parses(sentence, others)
            for index in range(others.size()):
                if trees.size() == self.n_best:
                    break
                if self.decoder.fingerprint(others[index]) != chosen:
                    trees.push_back(others[index])
        self.analyses.resize(trees.size())
        for index in range(trees.size()):
            self.analyser.analyse(trees[index], sentence, &self.analyses[index])
        return 0

    cdef const double* _find_odds(self, SpanPruner pruner) except? NULL nogil:
        if pruner is None:
            return NULL
        pruner.find_odds(self.last.parser, self.odds)
        return self.odds.data()
