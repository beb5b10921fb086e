"""Building the forest of an LCFRS."""

cimport cython
from libc.math cimport fmin, log

from ..._util.bits cimport lowest_bit, prefetch_line, prefetch_row
from ..._util.interrupts cimport check_interrupt
from .builder cimport NO_PARSE, PARSED, TOO_LARGE
from .forest cimport GLUE, NONE, Edge, Item
from .rules cimport GAP, Bucket, Rule, RuleIndex, Uses, find_bucket, home_of, label_bit, rule_key
from ..input.sentence cimport Candidate, piece_weight
from .spans cimport bits_of, flip_range, has_bit

# The budget is in edges. A span costs more memory than an edge, and a comparison far less time.
cdef int EDGES_PER_SPAN = 16, COMPARISONS_PER_EDGE = 256
# What the other steps cost, in comparisons. A large table of spans is in no cache.
cdef int PATTERN_COST = 8, RULE_LOOKUP_COST = 4, SPAN_LOOKUP_COST = 24
cdef int COMPARISONS_PER_CHECK = 1 << 18
# Pairs wait until there are this many, so that their rules are fetched from memory together.
cdef size_t MOST_PAIRS = 128


@cython.final
cdef class AgendaParser(ForestBuilder):
    def __init__(self, RuleIndex rules, int64_t max_edges):
        super().__init__(rules, max_edges)
        self.place.resize(rules.n_labels, NONE)
        self.n_group_words = rules.group_parts.size() // 64 + 1

    cdef int parse(self, Sentence sentence, Whitelist* whitelist, double threshold) except -1 nogil:
        cdef int size, start, span, item
        cdef size_t index
        self._reset(sentence.length)
        self.pruned = whitelist != NULL
        if self.pruned:
            self._enqueue_whitelist(whitelist[0], threshold)
        else:
            for size in range(1, self.length + 1 if self.rules.max_fan_out == 1 else 2):
                for start in range(self.length - size + 1):
                    flip_range(self.bits.data(), start, start + size)
                    self._enqueue(start, size)
                    flip_range(self.bits.data(), start, start + size)
        for size in range(1, self.length + 1):
            for index in range(self.agenda[size].size()):
                if size > 1 and self._over_budget():
                    return TOO_LARGE
                span = self.agenda[size][index]
                if self._fill(sentence, span) and not self.pruned and self.rules.max_fan_out > 1:
                    self._enqueue_unions(span)
        for span in self.agenda[self.length]:
            for item in range(self.cells[span].first_item, self.cells[span].last_item):
                if self.forest.items[item].label == self.rules.goal:
                    self.forest.goal = item
                    return PARSED
        return NO_PARSE

    cdef int cover(self, Sentence sentence) except -1 nogil:
        """The pieces are the contiguous phrases that `parse` has found."""
        cdef int start, end, span, item, head, rest
        cdef vector[int32_t] before  # by position: the item that covers all up to it
        before.resize(self.length + 1, NONE)
        self.bits.assign(self.spans.n_words, 0)
        for end in range(1, self.length + 1):
            head = self.forest.items.size()
            for start in range(end):
                flip_range(self.bits.data(), start, end)
                span = self.spans.find(self.bits.data())
                flip_range(self.bits.data(), start, end)
                rest = before[start]
                if span == NONE or (start > 0 and rest == NONE):
                    continue
                for item in range(self.cells[span].first_item, self.cells[span].last_item):
                    if self.rules.is_piece[self.forest.items[item].label]:
                        before[end] = head
                        self.forest.edges.push_back(
                            Edge(head, rest, item, GLUE, piece_weight()) if start
                            else Edge(head, item, NONE, GLUE, piece_weight())
                        )
            if before[end] != NONE:
                self.forest.items.push_back(Item(GLUE, NONE))
        self.forest.goal = before[self.length]
        return self.forest.goal != NONE

    cdef int _reset(self, int length) except -1 nogil:
        cdef int index
        self.length, self.work, self.next_check, self.n_pairs = length, 0, 0, 0
        self.spans.reset(length)
        self.forest.clear()
        self.cells.clear()
        self.allowed.clear()
        self.scores.clear()
        self.bits.assign(self.spans.n_words, 0)
        self.agenda.resize(length + 1)
        self.filled.resize(length + 1)
        for index in range(length + 1):
            self.agenda[index].clear()
            self.filled[index].clear()
        return 0

    cdef int _enqueue(self, int first, int size) except -1 nogil:
        """Put the span in `bits` on the agenda if it is new, and return its number."""
        cdef int span = self.spans.find(self.bits.data())
        if span == NONE:
            span = self.spans.add(self.bits.data(), first, size)
            self.agenda[size].push_back(span)
            self.cells.push_back(Cell(0, 0, 0))
            self.allowed.resize(self.allowed.size() + self.n_group_words, self.pruned - 1ULL)
        return span

    cdef int _enqueue_whitelist(self, Whitelist& whitelist, double threshold) except -1 nogil:
        cdef size_t group
        cdef double mass
        cdef Candidate candidate
        cdef bint contiguous
        # Contiguous spans go first: if the budget runs out, they still give a partial parse.
        for contiguous in (True, False):
            for group in range(self.rules.group_parts.size()):
                if contiguous != (self.rules.group_parts[group].size() == 1):
                    continue
                mass = 0
                for candidate in whitelist[self.rules.group_parts[group][0]]:
                    mass += candidate.posterior
                self._enqueue_parts(
                    whitelist, group, 0, NONE, 0, NONE, 0 if contiguous else threshold,
                    fmin(mass, 1),
                )
        return 0

    cdef int _enqueue_parts(
        self, Whitelist& whitelist, int group, size_t part, int first, int size, int after,
        double needed, double mass,
    ) except -1 nogil:
        """Complete the span in `bits` with candidates for this part and the later ones.

        The posterior of the whole is estimated as if the parts were independent, given that the
        sentence has such a phrase at all, which has the probability `mass`.
        """
        cdef Candidate candidate
        cdef size_t span
        if part == self.rules.group_parts[group].size():
            self.work += SPAN_LOOKUP_COST
            span = self._enqueue(first, size)
            self.allowed[span * self.n_group_words + group // 64] |= 1ULL << group % 64
            return 0
        self.work += whitelist[self.rules.group_parts[group][part]].size()
        for candidate in whitelist[self.rules.group_parts[group][part]]:
            if candidate.start > after and candidate.posterior >= needed:
                if part and self._over_budget():
                    return 0
                flip_range(self.bits.data(), candidate.start, candidate.end)
                self._enqueue_parts(
                    whitelist, group, part + 1, first if part else candidate.start,
                    size + candidate.end - candidate.start, candidate.end,
                    needed * mass / candidate.posterior, mass,
                )
                flip_range(self.bits.data(), candidate.start, candidate.end)
        return 0

    cdef int _enqueue_unions(self, int span) except -1 nogil:
        cdef int start, word, left, right, pattern, first = self.spans.spans[span].first
        cdef Filled other
        cdef uint64_t overlap
        for start in range(self.length):
            if has_bit(bits_of(self.spans, span), start):
                continue
            self.work += self.filled[start].size()
            for other in self.filled[start]:
                if other.first_word & bits_of(self.spans, span)[start >> 6]:
                    continue
                overlap = 0
                for word in range(self.spans.n_words):
                    self.bits[word] = bits_of(self.spans, span)[word]
                    overlap |= self.bits[word] & bits_of(self.spans, other.span)[word]
                    self.bits[word] |= bits_of(self.spans, other.span)[word]
                if overlap:
                    continue
                left, right = span, other.span
                if start < first:
                    left, right = right, left
                pattern = self._pattern(left, right)
                if pattern == NONE:
                    continue
                self.work += SPAN_LOOKUP_COST
                if self.spans.find(self.bits.data()) != NONE:
                    continue
                if self._can_join(left, right, pattern):
                    self._enqueue(
                        min(first, start),
                        self.spans.spans[span].size + self.spans.spans[other.span].size,
                    )
        return 0

    cdef int _fill(self, Sentence sentence, int span) except -1 nogil:
        """Build all items over a span. Returns whether there are any."""
        cdef int index, word, right, tag, pattern, first = self.spans.spans[span].first
        cdef const uint64_t* bits = bits_of(self.spans, span)
        cdef uint64_t outside, first_word = bits[first >> 6]
        cdef Filled left
        self.allowed_here = &self.allowed[<size_t>span * self.n_group_words]
        self.groups_here = 0
        for word in range(self.n_group_words):
            self.groups_here |= self.allowed_here[word]
        if self.spans.spans[span].size == 1:
            for index in range(sentence.first_reading[first], sentence.first_reading[first + 1]):
                tag = sentence.readings[index].tag
                if has_bit(self.allowed_here, self.rules.group[tag]):
                    self._offer(tag, NONE, NONE, index, log(sentence.readings[index].probability))
        self.work += self.filled[first].size()
        for left in self.filled[first]:
            if left.first_word & ~first_word:
                continue
            outside = 0
            for word in range(self.spans.n_words):
                outside |= bits_of(self.spans, left.span)[word] & ~bits[word]
                self.bits[word] = bits_of(self.spans, left.span)[word] ^ bits[word]
            if outside:
                continue
            self.work += SPAN_LOOKUP_COST
            right = self.spans.find(self.bits.data())
            if right == NONE or not self.cells[right].labels:
                continue
            pattern = self._pattern(left.span, right)
            if pattern != NONE:
                self._pair_up(left.span, right, pattern, self.groups_here)
            if self.n_pairs > MOST_PAIRS:
                self._apply_rules()
        self._apply_rules()
        if self.open.empty():
            return False
        self._finish(sentence, span)
        self.filled[first].push_back(Filled(first_word, span))
        return True

    cdef int _can_join(self, int left, int right, int pattern) except -1 nogil:
        """Whether any rule applies to the items of two spans."""
        cdef size_t index, n_pairs
        self._pair_up(left, right, pattern, ~0ULL)
        n_pairs, self.n_pairs = self.n_pairs, 0
        for index in range(n_pairs):
            self.work += RULE_LOOKUP_COST
            if find_bucket(self.rules, self.pairs[index].key).groups:
                return True
        return False

    cdef int _pair_up(
        self, int left_span, int right_span, int pattern, uint64_t groups
    ) except -1 nogil:
        """List the pairs of items that may have a parent in one of these groups."""
        cdef Cell lefts = self.cells[left_span], rights = self.cells[right_span]
        cdef const Item* items = self.forest.items.data()
        cdef const Uses* uses = self.rules.uses.data()
        cdef size_t size = self.n_pairs, n_rights = rights.last_item - rights.first_item
        cdef int left, right, label, sibling
        cdef uint64_t siblings, parents
        cdef Pair* pairs
        self.work += lefts.last_item - lefts.first_item
        for left in range(lefts.first_item, lefts.last_item):
            label = items[left].label
            siblings = uses[label].right_siblings & rights.labels
            parents = uses[label].groups_as_left & groups
            if (siblings == 0) | (parents == 0):
                continue
            if self.pairs.size() < size + n_rights:
                self.pairs.resize(2 * (size + n_rights))
            pairs = self.pairs.data()
            self.work += 2 * n_rights
            # Without a branch, since the filters' answers follow no pattern.
            for right in range(rights.first_item, rights.last_item):
                sibling = items[right].label
                pairs[size] = Pair(rule_key(label, sibling, pattern), left, right)
                size += (
                    (siblings & label_bit(sibling) != 0)
                    & (uses[sibling].left_siblings & label_bit(label) != 0)
                    & (uses[sibling].groups_as_right & parents != 0)
                )
        self.n_pairs = size
        return 0

    cdef int _apply_rules(self) except -1 nogil:
        """Offer the parents of the pairs that are listed."""
        cdef const Bucket* bucket
        cdef const Rule* rule
        cdef size_t number, size = 0
        cdef int index
        cdef Pair pair
        for number in range(self.n_pairs):
            prefetch_line(&self.rules.buckets[home_of(self.rules, self.pairs[number].key)])
        for number in range(self.n_pairs):
            bucket = find_bucket(self.rules, self.pairs[number].key)
            self.work += RULE_LOOKUP_COST + bucket.last - bucket.first
            if bucket.groups & self.groups_here:
                prefetch_row(&self.rules.binary[bucket.first])
                self.pairs[size] = self.pairs[number]
                size += 1
        for number in range(size):
            pair = self.pairs[number]
            bucket = find_bucket(self.rules, pair.key)
            for index in range(bucket.first, bucket.last):
                rule = &self.rules.binary[index]
                if has_bit(self.allowed_here, rule.group):
                    self._offer(
                        rule.parent, pair.left, pair.right, rule.number,
                        rule.log_weight + self.scores[pair.left] + self.scores[pair.right],
                    )
        self.n_pairs = 0
        return 0

    cdef inline int _pattern(self, int left_span, int right_span) noexcept nogil:
        """The node of the trie for the way that two spans interleave."""
        cdef const uint64_t* left = bits_of(self.spans, left_span)
        cdef const uint64_t* right = bits_of(self.spans, right_span)
        cdef uint64_t changes, left_carry = 0, right_carry = 0
        cdef int word, bit, step, node = 0
        self.work += PATTERN_COST
        for word in range(self.spans.n_words):
            changes = left[word] ^ (left[word] << 1 | left_carry)
            changes |= right[word] ^ (right[word] << 1 | right_carry)
            left_carry, right_carry = left[word] >> 63, right[word] >> 63
            while changes:
                bit = lowest_bit(changes)
                changes &= changes - 1
                step = GAP - 2 * (left[word] >> bit & 1) - (right[word] >> bit & 1)
                node = self.rules.trie[node + step]
                if node == NONE:
                    return NONE
        return node

    cdef inline int _offer(
        self, int label, int left, int right, int rule, float score
    ) except -1 nogil:
        if self.place[label] == NONE:
            self.place[label] = self.open.size()
            self.open.push_back(Open(label, NONE, score, False))
        cdef Open* item = &self.open[self.place[label]]
        if not item.finished:
            prefetch_line(self.rules.weight.data() + rule)
            self.pending.push_back(Pending(left, right, rule, item.first_edge))
            item.first_edge = self.pending.size() - 1
            item.score = max(item.score, score)
        return 0

    cdef int _finish(self, Sentence sentence, int span) except -1 nogil:
        """Move the open items to the forest, children before their unary parents.

        Around a cycle of unary rules the best item goes first, as in Knuth's algorithm, and edges
        back to a finished item are dropped. No best derivation has such an edge.
        """
        cdef Cell cell = Cell(self.forest.items.size(), 0, 0)
        cdef const int32_t* rank = self.rules.rank.data()
        cdef const Rule* rule
        cdef size_t done = 0, other, first
        cdef int index, head
        cdef Open item
        cdef Pending edge
        while done < self.open.size():
            first = done
            if rank[self.open[done].label] > 1:
                for other in range(done + 1, self.open.size()):
                    if _precedes(self.open[other], self.open[first], rank):
                        first = other
            item = self.open[first]
            self.open[first], self.place[self.open[done].label] = self.open[done], first
            item.finished = True
            self.open[done], self.place[item.label] = item, done
            done += 1

            head = self.forest.items.size()
            self.forest.items.push_back(Item(item.label, span))
            self.scores.push_back(item.score)
            cell.labels |= label_bit(item.label)
            index = item.first_edge
            while index != NONE:
                edge = self.pending[index]
                self.forest.edges.push_back(Edge(
                    head, edge.left, edge.right, edge.rule,
                    self.rules.weight[edge.rule] if edge.left != NONE
                    else sentence.readings[edge.rule].probability,
                ))
                index = edge.next
            if not self.rules.uses[item.label].groups_as_only & self.groups_here:
                continue
            for index in range(
                self.rules.first_unary[item.label], self.rules.first_unary[item.label + 1]
            ):
                rule = &self.rules.unary[index]
                if has_bit(self.allowed_here, rule.group):
                    self._offer(rule.parent, head, NONE, rule.number, rule.log_weight + item.score)
        for item in self.open:
            self.place[item.label] = NONE
        self.open.clear()
        self.pending.clear()
        cell.last_item = self.forest.items.size()
        self.cells[span] = cell
        return 0

    cdef inline int _over_budget(self) except -1 nogil:
        """It also gives a signal its chance."""
        if self.work >= self.next_check:
            self.next_check = self.work + COMPARISONS_PER_CHECK
            check_interrupt()
        return (
            <int64_t>self.forest.edges.size() > self.max_edges
            or <int64_t>self.cells.size() * EDGES_PER_SPAN > self.max_edges
            or self.work > self.max_edges * COMPARISONS_PER_EDGE
        )


cdef inline bint _precedes(Open first, Open second, const int32_t* rank) noexcept nogil:
    if rank[first.label] != rank[second.label]:
        return rank[first.label] < rank[second.label]
    return first.score > second.score
