"""Pruning and weighing the forest with a span scorer's probabilities."""

cimport cython
from libc.math cimport fmax, fmin, pow

from ..chart.forest cimport GLUE, NONE, Item
from ..input.sentence cimport Candidate, reset_whitelist

from ...errors import ModelError

cdef double NO_OPINION = -1


@cython.final
cdef class PartIndex:
    def __init__(self, columns, int n_parts, parts, labels, bint leads):
        """For each symbol: its `parts` in the scorer, and their `labels` in the whitelist."""
        admitted = [set() for _ in range(n_parts)]
        for own, theirs in zip(parts, labels):
            for part, label in zip(own, theirs):
                admitted[part].add(label)
        self.column, self.n_columns = columns, 1 + max(columns)
        self.n_tags, self.n_labels = len(columns), 1 + max(map(max, labels))
        self.parts, self.labels, self.leads = parts, list(map(sorted, admitted)), leads


@cython.final
cdef class SpanPruner:
    def __init__(self, PartIndex index, int length, scores, mixing):
        self.index, self.length = index, length
        self.tags, self.spans, self.parts = scores.tags, scores.spans, scores.parts
        self.power, self.share, self.least_doubt = mixing.power, mixing.share, mixing.least_doubt
        self.has_tags = scores.tags is not None
        if <size_t>self.parts.shape[1] != index.labels.size() or (
            self.has_tags and scores.tags.shape != (length, index.n_columns)
        ):
            raise ModelError("The span scorer does not fit the grammar. Train them together.")
        cdef int row, first, last
        self.row.resize(length * length, NONE)
        for row in range(self.spans.shape[0]):
            first, last = self.spans[row, 0], self.spans[row, 1]
            if not (0 <= first <= last < length and row < self.parts.shape[0]):
                raise ValueError("a span of the scorer is not in the sentence")
            self.row[first * length + last] = row

    cdef int select(
        self, Sentence sentence, double threshold, Whitelist& whitelist
    ) except -1 nogil:
        cdef int position, index, tag, first, last
        cdef double best
        reset_whitelist(whitelist, self.index.n_labels)
        for position in range(sentence.length):
            first, last = sentence.first_reading[position], sentence.first_reading[position + 1]
            # The tags compete only with those that the lexicon, or a tagger, allows.
            best = 0
            for index in range(first, last if self.has_tags else first):
                best = fmax(best, _of_tag(self, position, sentence.readings[index].tag))
            for index in range(first, last):
                tag = sentence.readings[index].tag
                if not self.has_tags or _of_tag(self, position, tag) >= threshold * best:
                    whitelist[tag].push_back(Candidate(position, position + 1, 1))
        return self.add_phrases(threshold, whitelist)

    cdef int add_phrases(self, double threshold, Whitelist& whitelist) except -1 nogil:
        cdef int row, part, label
        for row in range(self.spans.shape[0]):
            for part in range(self.parts.shape[1]):
                if self.parts[row, part] > threshold:
                    for label in self.index.labels[part]:
                        whitelist[label].push_back(Candidate(
                            self.spans[row, 0], self.spans[row, 1] + 1, self.parts[row, part]
                        ))
        return 0

    cdef double probability(self, ForestBuilder parser, int number) except? -1 nogil:
        """That of the item's least likely part."""
        cdef Item item = parser.forest.items[number]
        cdef int place, row
        cdef double least = 1
        if item.label == GLUE:
            return NO_OPINION
        if item.label < self.index.n_tags and self.has_tags:
            return _of_tag(self, parser.spans.spans[item.span].first, item.label)
        cdef vector[int32_t]* parts = &self.index.parts[item.label]
        if parts.empty():
            return NO_OPINION
        parser.spans.boundaries(item.span, self._boundaries)
        for place in range(<int>parts.size()):
            row = self.row[
                self._boundaries[2 * place] * self.length + self._boundaries[2 * place + 1] - 1
            ]
            least = fmin(least, self.parts[row, parts[0][place]] if row != NONE else 0)
        return least

    cdef int weigh(self, ForestBuilder parser, vector[double]& odds) except -1 nogil:
        cdef int item
        cdef double chance, doubt
        for item in range(<int>odds.size()):
            chance = self.probability(parser, item)
            if chance != NO_OPINION:
                # A word has one tag in any case, while a phrase may be there or not.
                doubt = 1 if parser.forest.items[item].label < self.index.n_tags else 1 - chance
                odds[item] *= pow(
                    fmax(chance, self.least_doubt) / fmax(doubt, self.least_doubt), self.power
                )
        return 0

    cdef int mix_into(self, ForestBuilder parser, vector[double]& own) except -1 nogil:
        cdef int item
        cdef double chance
        for item in range(<int>own.size()):
            if parser.forest.items[item].label >= self.index.n_tags:
                chance = self.probability(parser, item)
                if chance != NO_OPINION:
                    own[item] = (1 - self.share) * own[item] + self.share * fmin(chance, 1)
        return 0


cdef inline float _of_tag(SpanPruner pruner, int position, int tag) noexcept nogil:
    return pruner.tags[position, pruner.index.column[tag]]
