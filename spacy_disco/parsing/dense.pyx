"""Posteriors of all labelled spans under a small PCFG."""

cimport cython
from libc.math cimport INFINITY, exp, fabs, fmax, fmin, isfinite, log, log1p
from libc.stdint cimport uintptr_t

from .forest cimport NONE
from .sentence cimport Candidate, piece_weight, reset_whitelist

import numpy as np

# float32 has little range, so each word is scaled: at first by a guess at what the rules will
# cost it, and every so many widths by what they did cost.
cdef float WORD_SCALE = 8
cdef int RESCALE_EVERY = 16
# However high the threshold, each word keeps a tag.
cdef double TAG_THRESHOLD = 1e-3


@cython.final
cdef class DenseGrammar:
    def __init__(self, pcfg):
        self.n_labels, self.n_tags, self.goal = len(pcfg.symbols), pcfg.n_tags, pcfg.goal
        self.is_piece = [symbol.is_piece for symbol in pcfg.symbols]
        cdef int parent, left, right
        cdef float weight
        binary = np.flatnonzero(pcfg.right != NONE)
        binary = binary[np.lexsort((pcfg.left[binary], pcfg.right[binary]))]
        columns = (pcfg.parent, pcfg.left, pcfg.right, pcfg.probability)
        for parent, left, right, weight in zip(*[column[binary].tolist() for column in columns]):
            if self.pairs.empty() or (self.pairs.back().left, self.pairs.back().right) != (left, right):
                self.pairs.push_back(Pair(left, right))
                self.first_rule.push_back(self.rules.size())
            self.rules.push_back(Term(parent, 0, weight))
        self.first_rule.push_back(self.rules.size())
        for parent, left, weight in _unary_closure(pcfg):
            self.unary.push_back(Term(parent, left, weight))
            self.n_tag_unary += left < self.n_tags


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
        if loop := weights[pivot, pivot]:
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
    def __init__(self, DenseGrammar grammar, int max_lanes=MAX_LANES):
        self.grammar = grammar
        self.kernels = widest_kernels(max_lanes)

    def posteriors(self, Sentence sentence, double threshold):
        """The expected count of each `(label, start, end)` that reaches the threshold."""
        cdef Whitelist whitelist
        self.parse(sentence)
        self.select(threshold, whitelist)
        return {
            (label, span["start"], span["end"]): span["posterior"]
            for label, spans in enumerate(<list>whitelist)
            for span in spans
        }

    cdef int parse(self, Sentence sentence) except -1 nogil:
        """Fill the chart. Returns whether the grammar has a parse of the whole sentence."""
        cdef int width
        cdef size_t top
        cdef bint found
        self._lay_out(sentence)
        self._read_words(sentence)
        cdef unsigned mode = flush_subnormals()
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
            self._aim_at(width)
            self.kernels.outside(self.step)
        restore_subnormals(mode)
        return found

    cdef int select(self, double threshold, Whitelist& whitelist) except -1 nogil:
        cdef int label, width, start, widest
        cdef float posterior, least
        cdef size_t row
        reset_whitelist(whitelist, self.grammar.n_labels)
        cdef unsigned mode = flush_subnormals()
        for label in range(self.grammar.n_labels):
            if label < self.grammar.n_tags:
                widest, least = 1, fmin(threshold, TAG_THRESHOLD)
            else:
                widest, least = self.length, threshold
            for width in range(1, widest + 1):
                row = self._row(label, width)
                for start in range(self.length - width + 1):
                    posterior = self.step.inside[row + start] * self.step.outside[row + start]
                    if posterior > least:
                        whitelist[label].push_back(Candidate(start, start + width, posterior))
        restore_subnormals(mode)
        return 0

    cdef int _lay_out(self, Sentence sentence) except -1 nogil:
        """Size the chart, and list the rules whose tags occur in the sentence."""
        cdef int width, lanes = self.kernels.lanes, n_tags = self.grammar.n_tags
        cdef int index, rule, kind, stride = 0
        cdef vector[char] occurs
        cdef Pair pair
        cdef Term term
        self.length = sentence.length
        self.rows.resize(self.length + 1)
        for width in range(1, self.length + 1):
            self.rows[width] = stride
            stride += (self.length - width + lanes) // lanes * lanes
        # Room to read past the last row, and an odd count of lines to spread labels over the cache.
        stride = (stride // MAX_LANES + 2 | 1) * MAX_LANES

        occurs.resize(n_tags)
        occurs.resize(self.grammar.n_labels, True)
        for index in range(<int>sentence.readings.size()):
            occurs[sentence.readings[index].tag] = True
        for kind in range(4):
            self.pairs[kind].clear()
            self.rules[kind].clear()
        for index in range(<int>self.grammar.pairs.size()):
            pair = self.grammar.pairs[index]
            if occurs[pair.left] and occurs[pair.right]:
                kind = (pair.left < n_tags) + 2 * (pair.right < n_tags)
                for rule in range(self.grammar.first_rule[index], self.grammar.first_rule[index + 1]):
                    term = self.grammar.rules[rule]
                    term.source = self.pairs[kind].size()
                    self.rules[kind].push_back(term)
                self.pairs[kind].push_back(Pair(pair.left * stride, pair.right * stride))
        for kind in range(4):
            while self.pairs[kind].size() % 4:
                self.pairs[kind].push_back(Pair(0, 0))

        cdef size_t chart = <size_t>stride * self.grammar.n_labels
        cdef size_t cell = self.grammar.n_labels * MAX_LANES
        self.memory.assign(2 * chart + cell + (self.grammar.pairs.size() + 5) * MAX_LANES, 0)
        self.step.inside = <float*>((<uintptr_t>self.memory.data() + 63) // 64 * 64)
        self.step.outside = self.step.inside + chart
        self.step.cell = self.step.outside + chart
        self.step.sums = self.step.cell + cell
        self.step.rows = self.rows.data()
        self.step.label_stride = stride
        self.step.n_labels = self.grammar.n_labels
        self.step.families = self.families
        return 0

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
        """Set up the kernels' step. A tag is one word wide, so its rules have one split point."""
        cdef int kind, skipped = 0 if width == 1 else self.grammar.n_tag_unary
        cdef Family* family
        self.step.width = width
        self.step.n_starts = self.length - width + 1
        self.step.first_label = 0 if width == 1 else self.grammar.n_tags
        self.step.unary = self.grammar.unary.data() + skipped
        self.step.n_unary = self.grammar.unary.size() - skipped
        self.step.n_families = 0 if width == 1 else 4 if width == 2 else 3
        for kind in range(self.step.n_families):
            family = &self.families[kind]
            family.pairs, family.n_pairs = self.pairs[kind].data(), self.pairs[kind].size()
            family.rules, family.n_rules = self.rules[kind].data(), self.rules[kind].size()
            family.first_split = width - 1 if kind & 2 else 1
            family.last_split = 1 if kind & 1 else width - 1

    cdef int _rescale(self, int width) except -1 nogil:
        """Scale each word so that the spans of this width around it weigh about 1."""
        cdef int label, start, position, narrower, n_starts = self.length - width + 1
        cdef vector[float] mass, factors
        cdef vector[double] before  # the logarithm of all the factors left of a position
        cdef double total, count
        cdef float* row
        mass.resize(n_starts)
        for label in range(self.grammar.n_tags, self.grammar.n_labels):
            row = self.step.inside + self._row(label, width)
            for start in range(n_starts):
                mass[start] += row[start]
        before.push_back(0)
        for position in range(self.length):
            total = count = 0
            for start in range(max(0, position - width + 1), min(position + 1, n_starts)):
                if mass[start] > 0 and isfinite(mass[start]):
                    total += log(mass[start])
                    count += width
            before.push_back(before.back() - total / fmax(count, 1))
        factors.resize(self.length)
        for narrower in range(1, width + 1):
            n_starts = self.length - narrower + 1
            for start in range(n_starts):
                factors[start] = exp(before[start + narrower] - before[start])
            for label in range(0 if narrower == 1 else self.grammar.n_tags, self.grammar.n_labels):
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
                    if self.grammar.is_piece[label]:
                        weight += self.step.inside[self._row(label, end - start) + start]
                pieces[start * n + end] = log(piece_weight() * weight)
                before[end] = _add_logs(before[end], before[start] + pieces[start * n + end])
        for start in reversed(range(n)):
            for end in range(start + 1, n + 1):
                after[start] = _add_logs(after[start], after[end] + pieces[start * n + end])
                if not isfinite(pieces[start * n + end]):
                    continue
                weight = fmin(piece_weight() * exp(before[start] + after[end] - before[n]), 1e30)
                for label in range(self.grammar.n_labels):
                    if self.grammar.is_piece[label]:
                        self.step.outside[self._row(label, end - start) + start] = weight
        return 0

    cdef inline size_t _row(self, int label, int width) noexcept nogil:
        return label * self.step.label_stride + self.rows[width]


cdef inline double _add_logs(double first, double second) noexcept nogil:
    if first == -INFINITY or second == -INFINITY:
        return fmax(first, second)
    return fmax(first, second) + log1p(exp(-fabs(first - second)))
