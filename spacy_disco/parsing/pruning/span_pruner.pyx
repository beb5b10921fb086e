"""Pruning and weighing the forest with a span scorer's probabilities."""

cimport cython
from libc.math cimport fmax, fmin, pow

from ..chart.forest cimport GLUE, NONE, Item
from ..input.sentence cimport Candidate, reset_whitelist

# However sure the scorer is, the grammar has a say.
cdef double LEAST_DOUBT = 1e-4


@cython.final
cdef class SpanPruner:
    def __init__(self, tags, spans, parts):
        """`tags` has a row for each word, and `parts` for each of the `spans` (first, last).

        In the whitelist, the parts are numbered after the tags.
        """
        self.tags, self.spans, self.parts = tags, spans, parts
        cdef int index, first, last, length = self.tags.shape[0]
        self.row.resize(length * length, NONE)
        for index in range(self.spans.shape[0]):
            first, last = self.spans[index, 0], self.spans[index, 1]
            if not (0 <= first <= last < length and index < self.parts.shape[0]):
                raise ValueError("a span of the scorer is not in the sentence")
            self.row[first * length + last] = index

    cdef int select(
        self, Sentence sentence, double threshold, Whitelist& whitelist
    ) except -1 nogil:
        cdef int position, index, tag, part, n_tags = self.tags.shape[1]
        cdef double best
        reset_whitelist(whitelist, n_tags + self.parts.shape[1])
        for position in range(sentence.length):
            # The tags compete only with those that the lexicon, or a tagger, allows.
            best = 0
            for index in range(
                sentence.first_reading[position], sentence.first_reading[position + 1]
            ):
                best = fmax(best, self.tags[position, sentence.readings[index].tag])
            for index in range(
                sentence.first_reading[position], sentence.first_reading[position + 1]
            ):
                tag = sentence.readings[index].tag
                if self.tags[position, tag] >= threshold * best:
                    whitelist[tag].push_back(Candidate(position, position + 1, 1))
        for index in range(self.spans.shape[0]):
            for part in range(self.parts.shape[1]):
                if self.parts[index, part] > threshold:
                    whitelist[n_tags + part].push_back(
                        Candidate(
                            self.spans[index, 0], self.spans[index, 1] + 1, self.parts[index, part]
                        )
                    )
        return 0

    cdef double probability(self, ForestBuilder parser, int number) except -1 nogil:
        """That of the item's least likely part."""
        cdef Item item = parser.forest.items[number]
        cdef int place, start, end, row, n_tags = self.tags.shape[1]
        cdef double least = 1
        if item.label == GLUE:
            return 0.5
        if item.label < n_tags:
            return self.tags[parser.spans.spans[item.span].first, item.label]
        cdef vector[int32_t]* parts = &parser.rules.group_parts[parser.rules.group[item.label]]
        parser.spans.boundaries(item.span, self._boundaries)
        for place in range(<int>parts.size()):
            start, end = self._boundaries[2 * place], self._boundaries[2 * place + 1]
            row = start * self.tags.shape[0] + end - 1
            least = fmin(least, self.parts[self.row[row], parts[0][place] - n_tags])
        return least

    cdef int find_odds(
        self, ForestBuilder parser, double power, vector[double]& odds
    ) except -1 nogil:
        """A factor for each item, which makes the scorer an expert beside the grammar."""
        cdef int item
        cdef double chance, doubt
        odds.resize(parser.forest.items.size())
        for item in range(<int>odds.size()):
            chance = self.probability(parser, item)
            # A word has one tag in any case, while a phrase may be there or not.
            doubt = 1 if 0 <= parser.forest.items[item].label < self.tags.shape[1] else 1 - chance
            odds[item] = pow(fmax(chance, LEAST_DOUBT) / fmax(doubt, LEAST_DOUBT), power)
        return 0

    cdef int mix_into(
        self, ForestBuilder parser, double share, vector[double]& own
    ) except -1 nogil:
        """Give the scorer a share in the posterior of each phrase."""
        cdef int item
        for item in range(<int>own.size()):
            if parser.forest.items[item].label >= self.tags.shape[1]:
                own[item] = (1 - share) * own[item] + share * self.probability(parser, item)
        return 0
