# optimize: -O3
"""Posteriors of all labelled spans under a small PCFG."""

cimport cython
from libc.math cimport INFINITY, exp, fabs, fmax, fmin, isfinite, log
from libc.stdint cimport uintptr_t
from libc.string cimport memset

from ..._util.bits cimport lowest_bit
from ..._util.interrupts cimport check_interrupt
from ..chart.forest cimport NONE, add_logs
from ..input.sentence cimport Candidate, piece_weight, reset_whitelist
from .constraints cimport Boost

import numpy as np

from .closure import unary_closure

# float32 has little range, so each word is scaled: at first by a guess at what the rules will
# cost it, and later by what they did cost, if the spans have drifted by more than so many nats.
cdef float WORD_SCALE = 8
cdef int RESCALE_EVERY = 4
cdef double MAX_DRIFT = 12
# However high the threshold, each word keeps a tag.
cdef double TAG_THRESHOLD = 1e-3
# A shorter sentence is done before anyone could notice a delay in answering a signal.
cdef int LONG_SENTENCE = 64


@cython.final
cdef class DenseGrammar:
    def __init__(self, pcfg, chosen=True):
        """Of the binary rules, take only the `chosen`."""
        self.n_labels, self.n_tags, self.goal = len(pcfg.symbols), pcfg.n_tags, pcfg.goal
        self.is_piece = [symbol.is_piece for symbol in pcfg.symbols]
        tag_left, tag_right = pcfg.left < self.n_tags, pcfg.right < self.n_tags
        binary = (pcfg.right != NONE) & chosen
        _add_family(self, 0, pcfg, binary & ~tag_left & ~tag_right)
        _add_family(self, 1, pcfg, binary & tag_left & tag_right)
        rules = _add_links(self, pcfg, binary & (tag_left != tag_right))
        self.link_tags.resize(self.n_links)
        to_links, to_tags = {}, {}
        for link, tag, weight in sorted(rules):
            to_links.setdefault(self.n_tags + link, []).append((tag, weight))
            to_tags.setdefault(tag, []).append((self.n_tags + link, weight))
            self.link_tags[link] |= _tag_bit(tag)
        _fill(self.tags_to_links, to_links.items(), 0)
        _fill(self.links_to_tags, to_tags.items(), 0)
        upwards, downwards = unary_closure(pcfg)
        for index, first_label in enumerate((0, self.n_tags)):
            _fill(self.upwards[index], upwards, first_label)
            _fill(self.downwards[index], downwards, first_label)


cdef _fill(SumTable& table, sums, int first_label):
    """With the sums among the labels from this one on."""
    cdef size_t before
    for label, terms in sums:
        before = table.terms.size()
        for source, weight in terms:
            if label >= first_label and source >= first_label:
                table.terms.push_back(Term(source, weight))
        if table.terms.size() > before:
            table.runs.push_back(Run(label, table.terms.size() - before))


cdef inline Sums _sums(SumTable& table) noexcept nogil:
    return Sums(table.runs.data(), table.terms.data(), table.runs.size())


cdef inline uint64_t _tag_bit(int tag) noexcept nogil:
    return 1ULL << (tag & 63)


cdef _add_family(DenseGrammar grammar, int family, pcfg, chosen):
    both = np.column_stack((pcfg.right[chosen], pcfg.left[chosen]))
    pairs, pair_of_rule = np.unique(both, axis=0, return_inverse=True)
    rules = zip(pcfg.parent[chosen], pair_of_rule.ravel(), pcfg.probability[chosen])
    for _, pair, weight in sorted(rules):
        grammar.rules[family].push_back(Term(pair, weight))
    labels = np.arange(grammar.n_labels + 1)
    grammar.first_rule[family] = np.searchsorted(np.sort(pcfg.parent[chosen]), labels).tolist()
    for right, left in pairs.tolist():
        grammar.pairs[family].push_back(Pair(left, right))
    for label, size in zip(*np.unique(pairs[:, 0], return_counts=True)):
        grammar.runs[family].push_back(Run(label, size))


cdef _add_links(DenseGrammar grammar, pcfg, chosen):
    """Number the links, and return the link, the tag and the weight of each rule."""
    left, right = pcfg.left[chosen], pcfg.right[chosen]
    tags, phrases = np.minimum(left, right), np.maximum(left, right)
    both = np.column_stack((2 * pcfg.parent[chosen] + (right < left), phrases))
    links, link_of_rule = np.unique(both, axis=0, return_inverse=True)
    grammar.n_links, grammar.link_child = len(links), links[:, 1].tolist()
    grammar.first_link = np.searchsorted(links[:, 0], np.arange(2 * grammar.n_labels + 1)).tolist()
    columns = (link_of_rule.ravel(), tags, pcfg.probability[chosen])
    return list(zip(*[column.tolist() for column in columns]))


@cython.final
cdef class DenseChart:
    def __init__(
        self, DenseGrammar grammar, int max_lanes=MAX_LANES, boundaries=None, float least=0,
        Booster booster=None,
    ):
        """Posteriors may be too low by the share of parses that have a node below `least`."""
        self.grammar, self.boundaries, self.booster = grammar, boundaries, booster
        self.kernels, self.step.least = widest_kernels(max_lanes), least
        cdef size_t n_pairs = max(grammar.pairs[0].size(), grammar.pairs[1].size())
        self.links.resize(grammar.n_links)
        self.first_link.resize(grammar.first_link.size())
        self.likely.resize(grammar.n_labels)
        self.needed.resize(n_pairs)
        self.is_needed.resize(n_pairs // 64 + 1)
        self.step.links, self.step.first_link = self.links.data(), self.first_link.data()
        self.step.likely, self.step.n_labels = self.likely.data(), grammar.n_labels
        self.step.needed, self.step.is_needed = self.needed.data(), self.is_needed.data()
        cdef Family* family
        cdef int index
        for index in range(2):
            family = &self.step.families[index]
            family.pairs, family.n_pairs = grammar.pairs[index].data(), grammar.pairs[index].size()
            family.runs, family.n_runs = grammar.runs[index].data(), grammar.runs[index].size()
            family.rules = grammar.rules[index].data()
            family.first_rule = grammar.first_rule[index].data()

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
        self._lay_out(sentence)
        self._place_links(sentence)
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
        return self._sweep()

    cdef int _sweep(self) except -1 nogil:
        """The inside pass and the outside pass."""
        cdef Sums to_links = _sums(self.grammar.tags_to_links)
        cdef Sums to_tags = _sums(self.grammar.links_to_tags)
        cdef size_t top = self._row(self.grammar.goal, self.length)
        cdef int width
        cdef unsigned mode = flush_subnormals()
        self.kernels.link(self.step.inside, to_links, self.word_size, self.length)
        for width in range(1, self.length + 1):
            _pause(self.length, mode)
            self._aim_at(width)
            self.kernels.inside(self.step)
            if width % RESCALE_EVERY == 0:
                self._rescale(width)
        cdef bint found = self.step.inside[top] > 1e-30
        if found:
            self.step.outside[top] = 1 / self.step.inside[top]
        else:
            self._seed_pieces()
        memset(self.step.sums, 0, self.needed.size() * MAX_LANES * sizeof(float))
        for width in reversed(range(1, self.length + 1)):
            _pause(self.length, mode)
            if width == 1:
                self.kernels.link(self.step.outside, to_tags, self.word_size, self.length)
            self._aim_at(width)
            self.kernels.outside(self.step)
        restore_subnormals(mode)
        return found

    cdef int select(self, double threshold, Whitelist& whitelist) except -1 nogil:
        cdef int label, word, width, start, n_labels = self.grammar.n_labels
        cdef uint64_t widths
        cdef float posterior, least
        cdef const float* inside
        cdef const float* outside
        reset_whitelist(whitelist, n_labels)
        cdef unsigned mode = flush_subnormals()
        for label in range(n_labels):
            least = fmin(threshold, TAG_THRESHOLD) if label < self.grammar.n_tags else threshold
            for word in range(self.length // 64 + 1):
                # Single words always count, as a tag's threshold may be below the kernel's.
                widths = self.likely_widths[word * n_labels + label] | (word == 0) << 1
                while widths:
                    width = 64 * word + lowest_bit(widths)
                    widths &= widths - 1
                    inside = self.step.inside + self._row(label, width)
                    outside = self.step.outside + self._row(label, width)
                    for start in range(self.length - width + 1):
                        posterior = inside[start] * outside[start]
                        if posterior > least:
                            whitelist[label].push_back(Candidate(start, start + width, posterior))
        restore_subnormals(mode)
        return 0

    cdef int _lay_out(self, Sentence sentence) except -1 nogil:
        """Size the chart. Tags and links come first, and have only the row of width 1."""
        cdef int width, label, lanes = self.kernels.lanes, size = 0
        self.length = sentence.length
        self.rows.resize(self.length + 1)
        for width in range(1, self.length + 1):
            self.rows[width] = size
            size += (self.length - width + lanes) // lanes * lanes
        # Room to read past the last row, and an odd count of lines to spread labels over the cache.
        cdef int phrase_size = (size // MAX_LANES + 2 | 1) * MAX_LANES
        self.word_size = ((self.length - 1) // MAX_LANES + 2) * MAX_LANES
        cdef int n_tags = self.grammar.n_tags, n_labels = self.grammar.n_labels
        cdef size_t words = (n_tags + self.grammar.n_links) * self.word_size
        cdef size_t chart = words + <size_t>(n_labels - n_tags) * phrase_size
        if chart >= 1ULL << 31:
            raise MemoryError("the sentence is too long for this grammar; lower max_length")
        self.offsets.resize(n_labels + self.grammar.n_links)
        for label in range(n_tags):
            self.offsets[label] = label * self.word_size
        for label in range(n_tags, n_labels):
            self.offsets[label] = words + (label - n_tags) * phrase_size
        for label in range(self.grammar.n_links):
            self.offsets[n_labels + label] = (n_tags + label) * self.word_size
        self.step.families[0].origin = <ptrdiff_t>words - <ptrdiff_t>n_tags * phrase_size
        self.step.families[0].stride = phrase_size
        self.step.families[1].origin, self.step.families[1].stride = 0, self.word_size
        self.step.rows, self.step.offsets = self.rows.data(), self.offsets.data()
        return self._allocate(chart)

    cdef int _allocate(self, size_t chart) except -1 nogil:
        cdef size_t cell = self.grammar.n_labels * MAX_LANES
        cdef size_t size = 2 * chart + 3 * cell + (self.needed.size() + 1) * MAX_LANES
        self.memory.resize(max(size, self.memory.size()))
        self.step.inside = <float*>((<uintptr_t>self.memory.data() + 63) // 64 * 64)
        self.step.outside = self.step.inside + chart
        self.step.cell = self.step.outside + chart
        self.step.odds = self.step.cell + cell
        self.step.passed = self.step.odds + cell
        self.step.sums = self.step.passed + cell
        memset(self.step.inside, 0, 2 * chart * sizeof(float))
        self.likely_widths.assign((self.length // 64 + 1) * self.grammar.n_labels, 0)
        self.step.likely_widths = self.likely_widths.data()
        return 0

    cdef int _place_links(self, Sentence sentence) except -1 nogil:
        """Turn labels into offsets, and leave out the links of tags that the sentence lacks."""
        cdef const int32_t* weights = self.offsets.data() + self.grammar.n_labels
        cdef const int32_t* first = self.grammar.first_link.data()
        cdef uint64_t tags = 0
        cdef size_t index
        cdef int link, size = 0
        for index in range(sentence.readings.size()):
            tags |= _tag_bit(sentence.readings[index].tag)
        for index in range(1, self.first_link.size()):
            for link in range(first[index - 1], first[index]):
                self.links[size] = Link(self.offsets[self.grammar.link_child[link]], weights[link])
                size += self.grammar.link_tags[link] & tags != 0
            self.first_link[index] = size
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
        self.step.width = width
        self.step.n_starts = self.length - width + 1
        self.step.first_label = 0 if width == 1 else self.grammar.n_tags
        self.step.upwards = _sums(self.grammar.upwards[<int>(width > 1)])
        self.step.downwards = _sums(self.grammar.downwards[<int>(width > 1)])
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
        before.reserve(self.length + 1)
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


cdef inline int _pause(int length, unsigned mode) except -1 nogil:
    """Give a signal its chance. Its handler must find the processor in the usual `mode`."""
    if length >= LONG_SENTENCE:
        restore_subnormals(mode)
        check_interrupt()
        flush_subnormals()
    return 0
