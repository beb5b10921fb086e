# optimize: -O3
"""Posteriors of all labelled spans under a small PCFG."""

cimport cython
from libc.math cimport INFINITY, exp, fabs, fmax, fmin, isfinite, log
from libc.stdint cimport uintptr_t
from libc.string cimport memset

from ..chart.forest cimport NONE, add_logs
from ..input.sentence cimport Candidate, piece_weight, reset_whitelist
from .constraints cimport Boost

import numpy as np

# float32 has little range, so each word is scaled: at first by a guess at what the rules will
# cost it, and later by what they did cost, if the spans have drifted by more than so many nats.
cdef float WORD_SCALE = 8
cdef int RESCALE_EVERY = 4
cdef double MAX_DRIFT = 12
# However high the threshold, each word keeps a tag.
cdef double TAG_THRESHOLD = 1e-3


@cython.final
cdef class DenseGrammar:
    def __init__(self, pcfg, chosen=True):
        """Of the binary rules, take only the `chosen`."""
        self.n_labels, self.n_tags, self.goal = len(pcfg.symbols), pcfg.n_tags, pcfg.goal
        self.is_piece = [symbol.is_piece for symbol in pcfg.symbols]
        cdef int parent, child
        cdef float weight
        tag_left, tag_right = pcfg.left < self.n_tags, pcfg.right < self.n_tags
        binary = (pcfg.right != NONE) & chosen
        _add_family(self, 0, pcfg, binary & ~tag_left & ~tag_right)
        _add_family(self, 1, pcfg, binary & tag_left & tag_right)
        _add_links(self, 0, pcfg, binary & tag_left & ~tag_right, pcfg.left, pcfg.right)
        _add_links(self, 1, pcfg, binary & ~tag_left & tag_right, pcfg.right, pcfg.left)
        for parent, child, weight in _unary_closure(pcfg):
            self.unary.push_back(Term(parent, child, weight))
            self.n_tag_unary += child < self.n_tags


cdef _add_family(DenseGrammar grammar, int family, pcfg, chosen):
    both = np.column_stack((pcfg.right[chosen], pcfg.left[chosen]))
    pairs, pair_of_rule = np.unique(both, axis=0, return_inverse=True)
    rules = zip(pcfg.parent[chosen], pair_of_rule.ravel(), pcfg.probability[chosen])
    for parent, pair, weight in sorted(rules):
        grammar.rules[family].push_back(Term(parent, pair, weight))
    labels = np.arange(grammar.n_labels + 1)
    grammar.first_rule[family] = np.searchsorted(np.sort(pcfg.parent[chosen]), labels).tolist()
    for side, (own, other) in enumerate((pairs.T[::-1], pairs.T)):
        for label, size in zip(*np.unique(own, return_counts=True)):
            grammar.tables.runs[2 * family + side].push_back(Run(label, size))
        for pair in np.argsort(own, kind="stable"):
            grammar.tables.partners[2 * family + side].push_back(Partner(other[pair], pair))


cdef _add_links(DenseGrammar grammar, int side, pcfg, chosen, tags, phrases):
    """A link's weights get a row of their own, numbered after the labels."""
    both = np.column_stack((phrases[chosen], pcfg.parent[chosen]))
    links, link_of_rule = np.unique(both, axis=0, return_inverse=True)
    first = grammar.n_labels + grammar.n_links
    for number, (child, parent) in enumerate(links.tolist(), first):
        grammar.tables.links[side].push_back(Link(parent, child, number))
    rules = zip(tags[chosen], link_of_rule.ravel(), pcfg.probability[chosen])
    for tag, link, weight in sorted(rules):
        grammar.tables.tags_to_links.push_back(Term(first + link, tag, weight))
    grammar.n_links += len(links)


def _unary_closure(pcfg):
    """Steps `x[target] += weight * x[source]` that add all unary chains to a cell.

    They are Gaussian elimination on `x = b + Ux`, so a cycle sums to its limit, and without
    cycles they are just the rules from the bottom up.
    """
    unary = pcfg.right == NONE
    weights = np.zeros((len(pcfg.symbols),) * 2)
    weights[pcfg.parent[unary], pcfg.left[unary]] = pcfg.probability[unary]
    forward, backward = [], []
    for pivot in np.argsort(pcfg.unary_rank, kind="stable").tolist():
        if loop := min(weights[pivot, pivot], 1 - 1e-6):
            weights[pivot, pivot] = 0
            weights[pivot] /= 1 - loop
            forward.append((pivot, pivot, loop / (1 - loop)))
        later, above = np.flatnonzero(weights[pivot]), np.flatnonzero(weights[:, pivot])
        backward += [(pivot, source, weights[pivot, source]) for source in later.tolist()]
        forward += [(target, pivot, weights[target, pivot]) for target in above.tolist()]
        weights[np.ix_(above, later)] += np.outer(weights[above, pivot], weights[pivot, later])
        weights[pivot] = weights[:, pivot] = 0
    return forward + backward[::-1]


@cython.final
cdef class DenseChart:
    def __init__(
        self, DenseGrammar grammar, int max_lanes=MAX_LANES, boundaries=None, float least=0,
        Booster booster=None,
    ):
        """Posteriors may be too low by the share of parses that have a node below `least`."""
        self.grammar, self.boundaries, self.booster = grammar, boundaries, booster
        cdef int n_pairs = max(grammar.tables.partners[0].size(), grammar.tables.partners[2].size())
        self.runs.resize(2 * n_pairs + 2)
        self.partners.resize(2 * n_pairs + 2)
        self.links.resize(grammar.n_links + 1)
        self.step.runs, self.step.partners = self.runs.data(), self.partners.data()
        self.step.likely_links, self.step.least = self.links.data(), least
        self.kernels = widest_kernels(max_lanes)

    def posteriors(self, Sentence sentence, double threshold):
        """The expected count of each `(label, start, end)` that reaches the threshold."""
        cdef Whitelist whitelist
        self.parse(sentence, None, None)
        self.select(threshold, whitelist)
        return {
            (label, span["start"], span["end"]): span["posterior"]
            for label, spans in enumerate(<list>whitelist)
            for span in spans
        }

    cdef int parse(
        self, Sentence sentence, PhraseTable phrases, Constraints constraints
    ) except -1 nogil:
        """Fill the chart. Returns whether the grammar has a parse of the whole sentence."""
        cdef int width
        cdef size_t top
        cdef bint found
        self._lay_out(sentence)
        self._place_rules(sentence)
        self._read_words(sentence)
        if self.boundaries is not None:
            self.boundaries.read(sentence, MAX_LANES)
            self.step.factors = self.boundaries.factors.data()
            self.step.stride = self.boundaries.stride
        self.step.boosts = NULL
        if phrases is not None or constraints is not None:
            self.boosts.assign(self.step.outside - self.step.inside, 1)
            self.step.boosts = self.boosts.data()
        if phrases is not None:
            self._favour(sentence, phrases)
        if constraints is not None:
            self._steer(constraints)
        cdef unsigned mode = flush_subnormals()
        self._link(False)
        for width in range(1, self.length + 1):
            self._aim_at(width)
            self.kernels.inside(self.step)
            if width % RESCALE_EVERY == 0:
                self._rescale(width)
        top = self._row(self.grammar.goal, self.length)
        found = self.step.inside[top] > 1e-30
        if found:
            self.step.outside[top] = 1 / self.step.inside[top]
        else:
            self._seed_pieces()
        for width in reversed(range(1, self.length + 1)):
            if width == 1:
                self._link(True)
            self._aim_at(width)
            self.kernels.outside(self.step)
        restore_subnormals(mode)
        return found

    cdef int select(self, double threshold, Whitelist& whitelist) except -1 nogil:
        cdef int label, width, start, widest
        cdef float posterior, least
        cdef size_t row
        cdef const float* inside
        cdef const float* outside
        reset_whitelist(whitelist, self.grammar.n_labels)
        cdef unsigned mode = flush_subnormals()
        for label in range(self.grammar.n_labels):
            if label < self.grammar.n_tags:
                widest, least = 1, fmin(threshold, TAG_THRESHOLD)
            else:
                widest, least = self.length, threshold
            for width in range(1, widest + 1):
                if width > 1 and not self.step.any_likely[width * self.grammar.n_labels + label]:
                    continue
                row = self._row(label, width)
                inside, outside = self.step.inside + row, self.step.outside + row
                for start in range(self.length - width + 1):
                    posterior = inside[start] * outside[start]
                    if posterior > least:
                        whitelist[label].push_back(Candidate(start, start + width, posterior))
        restore_subnormals(mode)
        return 0

    cdef int _lay_out(self, Sentence sentence) except -1 nogil:
        """Size the chart. Tags and links have only the row of width 1."""
        cdef int width, label, lanes = self.kernels.lanes, size = 0
        self.length = sentence.length
        self.rows.resize(self.length + 1)
        for width in range(1, self.length + 1):
            self.rows[width] = size
            size += (self.length - width + lanes) // lanes * lanes
        # Room to read past the last row, and an odd count of lines to spread labels over the cache.
        cdef int phrase_size = (size // MAX_LANES + 2 | 1) * MAX_LANES
        cdef int word_size = ((self.length - 1) // MAX_LANES + 2) * MAX_LANES
        cdef size_t chart = 0, cell = self.grammar.n_labels * MAX_LANES
        cdef bint is_phrase
        self.offsets.resize(self.grammar.n_labels + self.grammar.n_links)
        for label in range(<int>self.offsets.size()):
            self.offsets[label] = chart
            is_phrase = self.grammar.n_tags <= label < self.grammar.n_labels
            chart += phrase_size if is_phrase else word_size
        if chart >= 1ULL << 31:
            raise MemoryError("the sentence is too long for this grammar; lower max_length")
        size = max(self.grammar.tables.partners[0].size(), self.grammar.tables.partners[2].size())
        self.memory.resize(2 * chart + 2 * cell + (size + 1) * MAX_LANES)
        self.step.inside = <float*>((<uintptr_t>self.memory.data() + 63) // 64 * 64)
        self.step.outside = self.step.inside + chart
        self.step.cell = self.step.outside + chart
        self.step.odds = self.step.cell + cell
        self.step.sums = self.step.odds + cell
        memset(self.step.inside, 0, 2 * chart * sizeof(float))
        self.step.rows, self.step.offsets = self.rows.data(), self.offsets.data()
        self.step.n_labels = self.grammar.n_labels
        self.flags.assign((self.length + 2) * self.grammar.n_labels + size, False)
        self.step.is_likely = self.flags.data()
        self.step.any_likely = self.step.is_likely + self.grammar.n_labels
        self.step.is_needed = self.step.any_likely + (self.length + 1) * self.grammar.n_labels
        return 0

    cdef int _place_rules(self, Sentence sentence) except -1 nogil:
        """Turn labels into offsets, and leave out the links of tags that the sentence lacks."""
        cdef const int32_t* offsets = self.offsets.data()
        cdef Tables* source = &self.grammar.tables
        cdef Tables* placed = &self.tables
        cdef Family* family
        cdef Runs* runs
        cdef vector[char] occurs
        cdef size_t index
        cdef int table
        cdef Term term
        cdef Link link
        occurs.resize(self.offsets.size())
        for index in range(sentence.readings.size()):
            occurs[sentence.readings[index].tag] = True
        placed.tags_to_links.clear()
        for term in source.tags_to_links:
            if occurs[term.source]:
                occurs[term.target] = True
                placed.tags_to_links.push_back(
                    Term(offsets[term.target], offsets[term.source], term.weight)
                )
        for table in range(2):
            placed.links[table].clear()
            for link in source.links[table]:
                if occurs[link.weights]:
                    placed.links[table].push_back(
                        Link(link.parent, offsets[link.child], offsets[link.weights])
                    )
            self.step.links[table] = placed.links[table].data()
            self.step.n_links[table] = placed.links[table].size()
        for table in range(4):
            placed.runs[table], placed.partners[table] = source.runs[table], source.partners[table]
            for index in range(placed.runs[table].size()):
                placed.runs[table][index].label = offsets[placed.runs[table][index].label]
            for index in range(placed.partners[table].size()):
                placed.partners[table][index].label = offsets[placed.partners[table][index].label]
            family = &self.step.families[table // 2]
            family.rules = self.grammar.rules[table // 2].data()
            family.first_rule = self.grammar.first_rule[table // 2].data()
            family.n_pairs = placed.partners[table].size()
            runs = &family.by_right if table % 2 else &family.by_left
            runs.runs, runs.n_runs = placed.runs[table].data(), placed.runs[table].size()
            runs.partners = placed.partners[table].data()
        return 0

    cdef int _favour(self, Sentence sentence, PhraseTable phrases) except -1 nogil:
        cdef vector[float] defaults = vector[float](self.grammar.n_labels, 1)
        cdef vector[Boost] boosts
        cdef Boost boost
        cdef size_t cell
        cdef int label
        self.booster.find_defaults(phrases, defaults)
        for label in range(self.grammar.n_tags, self.grammar.n_labels):
            if defaults[label] != 1:
                for cell in range(self._row(label, 1), self._row(label, self.length) + 1):
                    self.boosts[cell] = defaults[label]
        self.booster.find_boosts(phrases, sentence, boosts)
        for boost in boosts:
            cell = self._row(boost.label, boost.end - boost.start) + boost.start
            self.boosts[cell] = boost.factor
        return 0

    cdef int _steer(self, Constraints constraints) except -1 nogil:
        """Move the posteriors towards parses that obey, so that pruning leaves some of those."""
        cdef int label, start, end
        cdef Boost boost
        for start in range(self.length):
            for end in range(start + 2, self.length + 1):
                if constraints.cuts(start, end):
                    for label in range(self.grammar.n_tags, self.grammar.n_labels):
                        self.boosts[self._row(label, end - start) + start] = 0
        for boost in constraints.boosts:
            start, end = boost.start, boost.end
            if boost.label >= self.grammar.n_tags or end - start == 1:
                self.boosts[self._row(boost.label, end - start) + start] = boost.factor
        return 0

    cdef void _link(self, bint back) noexcept nogil:
        cdef float* chart = self.step.outside if back else self.step.inside
        cdef vector[Term]* terms = &self.tables.tags_to_links
        self.kernels.link(chart, terms.data(), terms.size(), self.length, back)

    cdef int _read_words(self, Sentence sentence) except -1 nogil:
        cdef int position, index, first, last
        cdef double total
        for position in range(self.length):
            first, last = sentence.first_reading[position], sentence.first_reading[position + 1]
            total = 0
            for index in range(first, last):
                total += sentence.readings[index].probability
            for index in range(first, last):
                self.step.inside[self._row(sentence.readings[index].tag, 1) + position] = (
                    WORD_SCALE * sentence.readings[index].probability / total
                )
        return 0

    cdef void _aim_at(self, int width) noexcept nogil:
        cdef int skipped = 0 if width == 1 else self.grammar.n_tag_unary
        self.step.width = width
        self.step.n_starts = self.length - width + 1
        self.step.first_label = 0 if width == 1 else self.grammar.n_tags
        self.step.unary = self.grammar.unary.data() + skipped
        self.step.n_unary = self.grammar.unary.size() - skipped
        self.step.n_families = 0 if width == 1 else 2 if width == 2 else 1

    cdef int _rescale(self, int width) except -1 nogil:
        """Scale each word so that the spans of this width around it weigh about 1."""
        cdef int label, first, last, start, position, narrower, n_starts = self.length - width + 1
        cdef vector[float] mass, factors
        cdef vector[double] before  # the logarithm of all the factors left of a position
        cdef double total = 0, count = 0, drift = 0, usual
        cdef float* row
        mass.resize(n_starts)
        for label in range(self.grammar.n_tags, self.grammar.n_labels):
            row = self.step.inside + self._row(label, width)
            for start in range(n_starts):
                mass[start] += row[start]
        for start in range(n_starts):
            mass[start] = log(mass[start])
            if isfinite(mass[start]):
                total += mass[start]
                count += width
        usual = total / fmax(count, 1)
        before.push_back(0)
        for position in range(self.length):
            total = count = 0
            for start in range(max(0, position - width + 1), min(position + 1, n_starts)):
                if isfinite(mass[start]):
                    total += mass[start]
                    count += width
            before.push_back(before.back() - (total / count if count else usual))
        for start in range(n_starts):
            drift = fmax(drift, fabs(before[start + width] - before[start]))
        if drift < MAX_DRIFT:
            return 0
        factors.resize(self.length)
        for narrower in range(1, width + 1):
            n_starts = self.length - narrower + 1
            for start in range(n_starts):
                factors[start] = exp(before[start + narrower] - before[start])
            first = 0 if narrower == 1 else self.grammar.n_tags
            last = self.offsets.size() if narrower == 1 else self.grammar.n_labels
            for label in range(first, last):
                row = self.step.inside + self._row(label, narrower)
                for start in range(n_starts):
                    row[start] *= factors[start]
        return 0

    cdef int _seed_pieces(self) except -1 nogil:
        """Start the outside pass from all sequences of phrases that cover the sentence."""
        cdef int label, start, end, n = self.length
        cdef vector[double] pieces, before, after  # as logarithms
        cdef double weight
        pieces.resize((n + 1) * (n + 1))
        before.resize(n + 1, -INFINITY)
        after.resize(n + 1, -INFINITY)
        before[0] = after[n] = 0
        for end in range(1, n + 1):
            for start in range(end):
                weight = 0
                for label in range(self.grammar.n_labels):
                    if self._is_piece(label, end - start):
                        weight += self.step.inside[self._row(label, end - start) + start]
                pieces[start * n + end] = log(piece_weight() * weight)
                before[end] = add_logs(before[end], before[start] + pieces[start * n + end])
        for start in reversed(range(n)):
            for end in range(start + 1, n + 1):
                after[start] = add_logs(after[start], after[end] + pieces[start * n + end])
                if not isfinite(pieces[start * n + end]):
                    continue
                weight = fmin(piece_weight() * exp(before[start] + after[end] - before[n]), 1e30)
                for label in range(self.grammar.n_labels):
                    if self._is_piece(label, end - start):
                        self.step.outside[self._row(label, end - start) + start] = weight
        return 0

    cdef inline bint _is_piece(self, int label, int width) noexcept nogil:
        return self.grammar.is_piece[label] and (width == 1 or label >= self.grammar.n_tags)

    cdef inline size_t _row(self, int label, int width) noexcept nogil:
        return self.offsets[label] + self.rows[width]
