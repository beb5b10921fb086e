"""Coarse-to-fine parsing of one sentence, from readings to labelled trees, without the GIL."""

cimport cython
from cpython.ref cimport PyObject
from libc.math cimport NAN, isnan
from libc.stdint cimport int32_t, uint64_t
from libcpp.utility cimport move
from libcpp.vector cimport vector

from ..grammars.functions.guessing cimport Category
from ..grammars.functions.labelling cimport Labeller
from .decoding.analyses cimport Analyser, Analysis
from .chart.builder cimport NO_PARSE, PARSED, TOO_LARGE, ForestBuilder
from .pruning.constraints cimport Constraints
from .pruning.dense cimport DenseChart
from .chart.forest cimport GLUE, NONE, Derivation, Edge, Item
from .pruning.span_pruner cimport SpanPruner
from .chart.kbest cimport KBest
from .decoding.parses cimport Parse
from .decoding.objectives cimport Decoder, Objective, find_objective
from .input.sentence cimport Candidate, Sentence, Whitelist, piece_weight, reset_whitelist
from .chart.spans cimport Span

# When the whitelist admits no parse, or too many, the threshold moves by these factors.
cdef double WIDEN = 1e-2, NARROW = 10
cdef int ATTEMPTS = 3
# Beside the dense chart, a span scorer adds only the spans of this many times the threshold.
cdef double ADDED = 10


cdef struct Task:
    PyObject* sentence
    PyObject* pruner  # may be None
    PyObject* constraints  # may be None
    vector[Analysis] analyses
    bint is_whole
    double log_total  # NAN under a network


@cython.final
cdef class Stage:
    """A parser, and how its forest is pruned: to `k` derivations, or else by posteriors."""

    cdef ForestBuilder parser
    cdef KBest kbest
    cdef double threshold
    cdef int k
    cdef vector[int32_t] names  # by label, as `Constraints` know them

    def __init__(self, ForestBuilder parser, names, double threshold=0, int k=0):
        self.parser, self.names, self.threshold, self.k = parser, names, threshold, k
        self.kbest = KBest(parser.forest)

    cdef int parse(
        self, Sentence sentence, Whitelist* whitelist, double threshold, Constraints constraints
    ) except -1 nogil:
        cdef int outcome = self.parser.parse(sentence, whitelist, threshold)
        if constraints is None or self.parser.forest.goal == NONE:
            return outcome
        if not constraints.impose(self.parser, self.names.data()):
            self.parser.forest.goal = NONE
            return NO_PARSE if outcome == PARSED else outcome
        return outcome

    cdef int prune(self, Sentence sentence, double factor, const double* odds) except -1 nogil:
        if self.k:
            self.kbest.prune(<int>min(self.k / factor, 100.0 * self.k) or 1)
        elif self.threshold:
            if odds != NULL:
                self._weigh(sentence, odds)
            self.parser.forest.find_posteriors()
            self.parser.forest.prune(self.threshold * factor)
            if odds != NULL:
                self._weigh(sentence, NULL)
        return 0

    cdef void _weigh(self, Sentence sentence, const double* odds) noexcept nogil:
        """Give the edges their weights anew, times the odds on their items."""
        cdef Edge* edge
        cdef size_t index
        self.parser.forest.log_scale = 0
        for index in range(self.parser.forest.edges.size()):
            edge = &self.parser.forest.edges[index]
            edge.weight = (odds[edge.head] if odds != NULL else 1) * (
                sentence.readings[edge.rule].probability if edge.left == NONE
                else piece_weight() if edge.rule == GLUE
                else self.parser.rules.weight[edge.rule]
            )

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
    cdef Labeller labeller
    cdef vector[Category] categories  # by the analyser's labels
    cdef Objective objective
    cdef size_t n_best

    cdef Whitelist whitelist
    cdef vector[double] odds
    cdef bint is_whole

    def __init__(
        self, DenseChart quick_chart, DenseChart full_chart, double threshold, Stage split,
        Stage last, Analyser analyser, Labeller labeller, settings,
    ):
        self.quick_chart, self.full_chart, self.threshold = quick_chart, full_chart, threshold
        self.split, self.last = split, last
        self.analyser, self.decoder = analyser, analyser.decoder
        self.objective = find_objective(settings.objective)
        self.labeller, self.n_best = labeller, settings.n_best
        for label in analyser.labels:
            self.categories.push_back(labeller.heads.category(label))

    def parse(self, list sentences, list pruners, list constraints):
        """For each sentence, the chosen parse and its runners-up; none if there is no forest.

        The GIL is released once for all of them.
        """
        cdef vector[Task] tasks = vector[Task](len(sentences))
        cdef size_t number, rank
        cdef Parse parse
        for number in range(tasks.size()):
            tasks[number].sentence = <PyObject*><Sentence?>sentences[number]
            tasks[number].pruner = <PyObject*>pruners[number]
            tasks[number].constraints = <PyObject*>constraints[number]
        with nogil:
            for number in range(tasks.size()):
                self._run(
                    <Sentence>tasks[number].sentence, <SpanPruner>tasks[number].pruner,
                    <Constraints>tasks[number].constraints, &tasks[number],
                )
        found = [[] for _ in sentences]
        for number in range(tasks.size()):
            for rank in range(tasks[number].analyses.size()):
                parse = Parse()
                parse.analysis = move(tasks[number].analyses[rank])
                parse.analyser, parse.labeller = self.analyser, self.labeller
                parse.is_whole, parse.log_total = tasks[number].is_whole, tasks[number].log_total
                if isnan(tasks[number].log_total):
                    parse.log_total = None
                found[number].append(parse)
        return found

    cdef int _run(
        self, Sentence sentence, SpanPruner pruner, Constraints constraints, Task* task
    ) except -1 nogil:
        if (
            self._follow(sentence, pruner)
            if pruner is not None and self.quick_chart is None and constraints is None
            else self._build_forest(sentence, pruner, constraints)
        ):
            task.is_whole = self.is_whole
            self._decode(sentence, pruner, task)
        return 0

    cdef int _build_forest(
        self, Sentence sentence, SpanPruner pruner, Constraints constraints
    ) except -1 nogil:
        """Returns whether there is a forest, if only of partial parses."""
        cdef double factor = 1
        cdef int outcome = NO_PARSE
        if self.quick_chart is None:
            outcome = self._attempt(sentence, pruner, constraints, None, factor)
        elif self.quick_chart.parse(sentence, constraints):
            for _ in range(ATTEMPTS):
                outcome = self._attempt(sentence, pruner, constraints, self.quick_chart, factor)
                if outcome != TOO_LARGE:
                    break
                factor *= NARROW
        if outcome == NO_PARSE and factor == 1 and self.full_chart is not None:
            if self.full_chart.parse(sentence, constraints):
                # A constraint may ask for what the grammar finds very unlikely.
                for _ in range(ATTEMPTS - 1 if constraints is None else ATTEMPTS + 1):
                    factor *= WIDEN
                    outcome = self._attempt(sentence, pruner, constraints, self.full_chart, factor)
                    if outcome != NO_PARSE:
                        break
            if outcome != PARSED:
                outcome = self._attempt(sentence, pruner, constraints, self.full_chart, 1)
        self.is_whole = outcome == PARSED
        # A scorer's own tree is better than the grammar's pieces.
        return self.is_whole or (
            pruner is None and constraints is None and self.last.parser.cover(sentence)
        )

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
        self, Sentence sentence, SpanPruner pruner, Constraints constraints, DenseChart chart,
        double factor,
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
            outcome = self.split.parse(sentence, whitelist, threshold, constraints)
            if outcome == PARSED:
                self.split.prune(sentence, factor, NULL)
            whitelist = &self.whitelist
            self.split.select(self.whitelist)
            if outcome == TOO_LARGE:
                self.last.parse(sentence, whitelist, threshold, constraints)
                return PARSED if self.last.parser.forest.goal != NONE else TOO_LARGE
        return self.last.parse(sentence, whitelist, threshold, constraints)

    cdef int _decode(self, Sentence sentence, SpanPruner pruner, Task* task) except -1 nogil:
        cdef vector[Derivation] trees, others
        cdef Analysis* analysis
        cdef const float* hints = NULL
        cdef uint64_t chosen
        cdef size_t index
        self.last.prune(sentence, 1, self._odds(pruner, True))
        # Beside a scorer, the boundaries help only in pruning.
        task.log_total = self.decoder.weigh(sentence, self._odds(pruner, pruner is None))
        if pruner is not None:
            hints = pruner.hints
            pruner.mix_into(self.last.parser, self.decoder.confidence)
            task.log_total = NAN if pruner.has_tags else task.log_total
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
        task.analyses.resize(trees.size())
        for index in range(trees.size()):
            analysis = &task.analyses[index]
            self.analyser.analyse(trees[index], sentence, analysis)
            self.analyser.build(analysis, sentence, self.last.parser.spans)
            self.labeller.walk(
                analysis.tree, self.categories.data(), sentence.spellings.data(), hints, False
            )
        return 0

    cdef const double* _odds(self, SpanPruner pruner, bint with_boundaries) except? NULL nogil:
        """For each item: those of the scorer, times those of its boundaries."""
        cdef bint has_boundaries = with_boundaries and (
            self.quick_chart is not None and self.quick_chart.boundaries is not None
        )
        if pruner is not None:
            pruner.find_odds(self.last.parser, self.odds)
        elif has_boundaries:
            self.odds.assign(self.last.parser.forest.items.size(), 1)
        else:
            return NULL
        if has_boundaries:
            self.quick_chart.boundaries.weigh(self.last.parser, self.odds)
        return self.odds.data()
