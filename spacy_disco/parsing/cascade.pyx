"""Coarse-to-fine parsing of one sentence, from readings to labelled trees, without the GIL."""

cimport cython
from cpython.ref cimport PyObject
from libc.math cimport INFINITY, NAN, isnan
from libc.stdint cimport INT32_MAX, int32_t, uint64_t
from libcpp.utility cimport move
from libcpp.vector cimport vector

from ..grammars.functions.guessing cimport Category
from ..grammars.functions.labelling cimport Labeller
from .decoding.analyses cimport Analyser, Analysis
from .decoding.assembly cimport Assembler
from .chart.builder cimport NO_PARSE, PARSED, TOO_LARGE, ForestBuilder
from .pruning.constraints cimport Constraints
from .pruning.dense cimport DenseChart
from .chart.forest cimport GLUE, NONE, Derivation, Edge, Item
from .pruning.guide cimport Guide
from .chart.kbest cimport KBest
from .decoding.parses cimport Parse
from .decoding.objectives cimport Decoder, Objective, find_objective
from .input.sentence cimport Candidate, Sentence, Whitelist, piece_weight, reset_whitelist
from .chart.spans cimport Span

# When the whitelist admits no parse, or too many, the threshold moves by these factors. A network's
# probabilities fall off more slowly than the dense chart's.
cdef double WIDEN = 1e-2, WIDEN_WITHOUT_CHART = 0.1, NARROW = 10
# A constraint may ask for what the grammar finds very unlikely.
cdef int ATTEMPTS = 3, CONSTRAINED_ATTEMPTS = 5
# A forest of this many edges in which nothing obeys is not widened again, as that takes seconds.
cdef size_t WIDEST = 30_000
# Beside the dense chart, a span scorer adds only the spans of this many times the threshold.
cdef double ADDED = 10
# A forest that is too large for the model is pruned at this posterior, and then at higher ones.
cdef double FIRST_RELIEF = 1e-9, NEXT_RELIEF = 100


cdef struct Task:
    PyObject* sentence
    PyObject* guide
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
    cdef vector[int32_t] labels  # by symbol, as `Constraints` know them
    cdef bint is_split
    cdef size_t n_edges  # of the last forest, before any constraint

    def __init__(self, ForestBuilder parser, labels, bint is_split, double threshold=0, int k=0):
        self.parser, self.labels, self.is_split = parser, labels, is_split
        self.threshold, self.k = threshold, k
        self.kbest = KBest(parser.forest)

    cdef int parse(
        self, Sentence sentence, Whitelist* whitelist, double threshold, Constraints constraints
    ) except -1 nogil:
        cdef int outcome = self.parser.parse(sentence, whitelist, threshold)
        self.n_edges = self.parser.forest.edges.size()
        if constraints is None or self.parser.forest.goal == NONE:
            return outcome
        if not constraints.impose(self.parser, self.labels.data(), self.is_split):
            self.parser.forest.goal = NONE
            return NO_PARSE if outcome == PARSED else outcome
        return outcome

    cdef int prune(self, Sentence sentence, double factor, const double* odds) except -1 nogil:
        if self.k:
            self.kbest.prune(<int>min(self.k / factor, 100.0 * self.k) or 1)
        elif self.threshold:
            self.prune_below(sentence, self.threshold * factor, odds)
        return 0

    cdef int prune_below(
        self, Sentence sentence, double threshold, const double* odds
    ) except -1 nogil:
        if odds != NULL:
            self._weigh(sentence, odds)
        self.parser.forest.find_posteriors()
        self.parser.forest.prune(threshold)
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
    sentences on which the quick one fails. Where there is no chart, a scorer of spans may prune.
    """

    cdef DenseChart quick_chart, full_chart
    cdef double threshold
    cdef Stage split, last
    cdef Decoder decoder
    cdef Analyser analyser
    cdef Assembler assembler
    cdef Labeller labeller
    cdef vector[Category] categories  # by the analyser's labels
    cdef Objective objective
    cdef bint chooses_phrases, scorer_alone
    cdef size_t n_best

    cdef Whitelist whitelist
    cdef vector[double] odds

    def __init__(
        self, DenseChart quick_chart, DenseChart full_chart, double threshold, Stage split,
        Stage last, Analyser analyser, Assembler assembler, Labeller labeller, settings,
    ):
        self.quick_chart, self.full_chart, self.threshold = quick_chart, full_chart, threshold
        self.split, self.last = split, last
        self.analyser, self.decoder, self.assembler = analyser, analyser.decoder, assembler
        self.objective = find_objective(settings.objective)
        # A split grammar's forest has no posteriors for phrases with gaps.
        self.chooses_phrases = settings.objective == "mcp" and not last.is_split
        self.labeller, self.n_best = labeller, settings.n_best
        self.scorer_alone = settings.scorer_alone
        for label in analyser.labels:
            self.categories.push_back(labeller.heads.category(label))

    def parse(self, list sentences, list guides):
        """For each sentence, the chosen parse and its runners-up; none if there is no tree.

        The GIL is released once for all of them.
        """
        cdef vector[Task] tasks = vector[Task](len(sentences))
        cdef size_t number, rank
        cdef Parse parse
        for number in range(tasks.size()):
            tasks[number].sentence = <PyObject*><Sentence?>sentences[number]
            tasks[number].guide = <PyObject*><Guide?>guides[number]
        with nogil:
            for number in range(tasks.size()):
                self._run(
                    <Sentence>tasks[number].sentence, <Guide>tasks[number].guide, &tasks[number]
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

    cdef int _run(self, Sentence sentence, Guide guide, Task* task) except -1 nogil:
        cdef bint has_own_tree = guide.phrases is not None and guide.phrases.is_complete
        if guide.spans is not None and guide.spans.has_tags:  # A network's is made of its spans.
            has_own_tree = False
        cdef bint has_forest = False
        cdef size_t index
        if not (has_own_tree and self.scorer_alone):
            has_forest = self._build_forest(sentence, guide, guide.constraints)
            if not has_forest and guide.constraints is not None:
                has_forest = self._build_forest(sentence, guide, None)
        task.is_whole, task.log_total = has_forest or has_own_tree, NAN
        # A scorer's own tree is better than the grammar's pieces.
        if not task.is_whole and guide.spans is None:
            has_forest = self.last.parser.cover(sentence)
        if has_forest:
            self._weigh(sentence, guide, task)
            self._decode(sentence, guide, task)
        elif has_own_tree:
            self.assembler.choose(guide.phrases, guide.constraints)
            task.analyses.resize(1)
            self.assembler.build(guide.phrases, sentence, &task.analyses[0])
        for index in range(task.analyses.size()):
            self.labeller.walk(
                task.analyses[index].tree, self.categories.data(), sentence.spellings.data(),
                guide.hints, False,
            )
        return 0

    cdef int _build_forest(
        self, Sentence sentence, Guide guide, Constraints constraints
    ) except -1 nogil:
        """Returns whether there is a whole parse. The threshold moves until there is one."""
        cdef bint has_chart = self.quick_chart is not None, is_wider = False
        cdef double factor = 1
        cdef int outcome
        if not has_chart and (guide.spans is None or not guide.spans.index.leads):
            return self._attempt(sentence, guide, constraints, None, factor) == PARSED
        cdef bint is_viable = True
        if has_chart:
            is_viable = self.quick_chart.parse(sentence, guide.phrases, constraints)
        for _ in range(ATTEMPTS if constraints is None else CONSTRAINED_ATTEMPTS):
            if not is_viable:
                outcome = NO_PARSE
            elif is_wider:
                outcome = self._attempt(sentence, guide, constraints, self.full_chart, factor)
            else:
                outcome = self._attempt(sentence, guide, constraints, self.quick_chart, factor)
            if outcome == PARSED:
                return True
            if factor != 1 and is_wider == (outcome == TOO_LARGE):
                break  # It would go back to where it was.
            if is_wider and constraints is not None and self.last.n_edges > WIDEST:
                break
            if outcome == TOO_LARGE:
                factor *= NARROW
                continue
            if has_chart and not is_wider:
                is_viable = self.full_chart.parse(sentence, guide.phrases, constraints)
            is_wider = True
            factor *= WIDEN if has_chart else WIDEN_WITHOUT_CHART
        if has_chart and is_wider:  # Leave the likely items, for a partial parse.
            return self._attempt(sentence, guide, constraints, self.full_chart, 1) == PARSED
        return False

    cdef int _attempt(
        self, Sentence sentence, Guide guide, Constraints constraints, DenseChart chart,
        double factor,
    ) except -1 nogil:
        cdef Whitelist* whitelist = &self.whitelist
        cdef double threshold = self.threshold * factor
        cdef int outcome
        if chart is not None:
            chart.select(threshold, self.whitelist)
            if guide.spans is not None:
                guide.spans.add_phrases(ADDED * threshold, self.whitelist)
        elif guide.spans is not None and guide.spans.index.leads:
            guide.spans.select(sentence, threshold, self.whitelist)
        else:
            whitelist = NULL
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

    cdef int _weigh(self, Sentence sentence, Guide guide, Task* task) except -1 nogil:
        """Prune the forest, and find the confidence of each of its brackets."""
        cdef double threshold = FIRST_RELIEF
        self.last.prune(sentence, 1, self._odds(guide, True))
        self.decoder.model.max_edges = self.last.parser.max_edges
        while True:
            # A scorer of spans knows what the boundaries do, and leaves them only the pruning.
            task.log_total = self.decoder.weigh(sentence, self._odds(guide, guide.spans is None))
            if task.log_total != INFINITY or self.decoder.model.max_edges == INT32_MAX:
                break
            self.last.prune_below(sentence, threshold, self._odds(guide, True))
            if threshold > 1:  # One derivation is left, which must do whatever it costs.
                self.decoder.model.max_edges = INT32_MAX
            threshold *= NEXT_RELIEF
        guide.mix_into(self.last.parser, self.decoder.confidence)
        if guide.spans is not None and guide.spans.has_tags:
            task.log_total = NAN
        return 0

    cdef int _decode(self, Sentence sentence, Guide guide, Task* task) except -1 nogil:
        cdef vector[Derivation] others
        cdef Derivation best
        cdef bint is_derived = True
        cdef uint64_t chosen = 0
        cdef size_t index
        if guide.phrases is not None and self.chooses_phrases:
            self.assembler.favour_derivation(guide.phrases)
            self.assembler.choose(guide.phrases, guide.constraints)
            is_derived = self.assembler.derive(guide.phrases, best)
        else:
            self.objective(self.decoder, sentence, best)
        if self.n_best > 1:
            chosen = self.decoder.fingerprint(best) if is_derived else 0
            self.decoder.most_probable_parses(sentence, others)
        if is_derived:
            self._analyse(best, sentence, task)
        else:
            task.analyses.resize(1)
            self.assembler.build(guide.phrases, sentence, &task.analyses[0])
        for index in range(others.size()):
            if task.analyses.size() == self.n_best:
                break
            if self.decoder.fingerprint(others[index]) != chosen:
                self._analyse(others[index], sentence, task)
        return 0

    cdef int _analyse(self, const Derivation& tree, Sentence sentence, Task* task) except -1 nogil:
        task.analyses.resize(task.analyses.size() + 1)
        self.analyser.analyse(tree, sentence, &task.analyses.back())
        return self.analyser.build(&task.analyses.back(), sentence, self.last.parser.spans)

    cdef const double* _odds(self, Guide guide, bint with_boundaries) except? NULL nogil:
        """For each item: those of the scorers, times those of its boundaries."""
        cdef bint has_boundaries = with_boundaries and (
            self.quick_chart is not None and self.quick_chart.boundaries is not None
        )
        if not (guide.has_scores or has_boundaries):
            return NULL
        self.odds.assign(self.last.parser.forest.items.size(), 1)
        guide.weigh(self.last.parser, self.odds)
        if has_boundaries:
            self.quick_chart.boundaries.weigh(self.last.parser, self.odds)
        return self.odds.data()
