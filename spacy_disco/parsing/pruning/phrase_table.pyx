"""Mixing the probabilities that scorers give whole phrases with the grammar's posteriors."""

cimport cython
from libc.math cimport exp, fmax, fmin, log

from ..._util.bits cimport count_bits, lowest_bit
from ..chart.forest cimport GLUE, NONE, Item
from ..chart.spans cimport bits_of, has_bit
from ..input.sentence cimport Sentence

import numpy as np

cdef Py_ssize_t CACHED_TRANSLATIONS = 256
# A scorer without a share still chooses the phrases where the grammar has no parse.
cdef double LEAST_SHARE = 1e-9


@cython.final
cdef class LabelIndex:
    def __init__(self, phrases, symbols):
        """`phrases` are the grammar's labels, and `symbols` those of the forest."""
        self.numbers, self.translations = {label: n for n, label in enumerate(phrases)}, {}
        self.symbol.resize(len(phrases))
        for number in reversed(range(len(symbols))):
            label, marks, is_tag = symbols[number]
            if label in self.numbers and not (is_tag or marks.is_intermediate):
                self.symbol[self.numbers[label]] = number
        for label, marks, is_tag in symbols:
            is_repeated = label in marks.chain
            is_part = marks.is_intermediate or marks.component is not None
            is_phrase = label in self.numbers and not (is_tag or is_part or is_repeated)
            self.label.push_back(self.numbers[label] if is_phrase else NONE)

    cdef const int32_t[::1] translate(self, tuple labels):
        """The grammar's number for each of a scorer's labels, or `NONE`."""
        numbers = self.translations.get(labels)
        if numbers is None:
            if len(self.translations) > CACHED_TRANSLATIONS:
                self.translations.clear()
            numbers = np.array([self.numbers.get(label, NONE) for label in labels], np.int32)
            self.translations[labels] = numbers
        return numbers


@cython.final
cdef class PhraseTable:
    def __init__(self, LabelIndex index, Sentence sentence, opinions):
        """Each of the `opinions` is `PhraseScores` with their `Mixing`."""
        cdef int position
        self.index, self.sets = index, Spans()
        self.sets.reset(sentence.length)
        self.counted.resize(self.sets.n_words)
        self._bits.resize(self.sets.n_words)
        for position in range(sentence.length):
            if not sentence.is_mark[position]:
                self.counted[position >> 6] |= 1ULL << (position & 63)
        for scores, mixing in opinions:
            _check(self, scores)
            if scores.is_complete:
                _add_doubt(self, scores, mixing)
        for scores, mixing in opinions:
            _add_opinions(self, scores, mixing)

    cdef int add_set(self, const uint64_t* words) except -2 nogil:
        """`NONE` if all the words are marks."""
        cdef int column, found, first = NONE, size = 0
        for column in reversed(range(self.sets.n_words)):
            self._bits[column] = words[column] & self.counted[column]
            if self._bits[column]:
                first = 64 * column + lowest_bit(self._bits[column])
                size += count_bits(self._bits[column])
        if size == 0:
            return NONE
        found = self.sets.find(self._bits.data())
        if found != NONE:
            return found
        self.first_entry.push_back(NONE)
        self.has_gaps.push_back(_has_gaps(self._bits.data(), first, size, self.counted.data()))
        return self.sets.add(self._bits.data(), first, size)

    cdef int add_entry(self, int label, int words) except -1 nogil:
        cdef int entry = self.first_entry[words]
        while entry != NONE and self.entries[entry].label != label:
            entry = self.entries[entry].next
        if entry == NONE:
            entry = self.entries.size()
            self.entries.push_back(Entry(
                label, words, self.first_entry[words], NONE,
                self.doubt(label, words, self.has_gaps[words]), 0, False,
            ))
            self.first_entry[words] = entry
        return entry

    cdef Opinion doubt(self, int label, int words, bint has_gaps) noexcept nogil:
        """The opinion on a phrase with the probability zero. `words` may be `NONE`, for any."""
        cdef Opinion opinion = Opinion(0, 0, 0)
        cdef const Doubt* doubt
        cdef double weight
        cdef size_t index
        for index in range(self.doubts.size()):
            doubt = &self.doubts[index]
            if not doubt.knows[label]:
                continue
            weight = doubt.on_unlisted if has_gaps else 1
            if not (0 <= words < <int>doubt.has_listed.size() and doubt.has_listed[words]):
                weight *= doubt.on_unlisted
            opinion.log_odds += weight * doubt.log_odds
            opinion.share += weight * doubt.share * (doubt.on_gaps if has_gaps else 1)
        return opinion

    cdef int locate(self, ForestBuilder parser) except -1 nogil:
        """Fill `entry_of`."""
        cdef int label, words = NONE, span = NONE
        cdef Item item
        self.entry_of.clear()
        for item in parser.forest.items:
            label = NONE if item.label == GLUE else self.index.label[item.label]
            if label != NONE and item.span != span:
                span, words = item.span, self.add_set(bits_of(parser.spans, item.span))
            if label == NONE or words == NONE:
                self.entry_of.push_back(NONE)
            else:
                self.entry_of.push_back(self.add_entry(label, words))
        return 0

    cdef int weigh(self, ForestBuilder parser, vector[double]& odds) except -1 nogil:
        """Multiply the odds of each item by those of the scorers."""
        cdef size_t item
        self.locate(parser)
        for item in range(odds.size()):
            if self.entry_of[item] != NONE:
                odds[item] *= exp(self.entries[self.entry_of[item]].opinion.log_odds)
        return 0

    cdef int mix_into(self, ForestBuilder parser, vector[double]& confidence) except -1 nogil:
        """Take the posterior of each item's bracket, and put its `chance` in its place.

        The forest must be as `weigh` last saw it.
        """
        cdef Entry* entry
        cdef size_t item
        self.has_posteriors = True
        for item in range(confidence.size()):
            if self.entry_of[item] != NONE:
                entry = &self.entries[self.entry_of[item]]
                if entry.last_span != parser.forest.items[item].span:
                    entry.last_span = parser.forest.items[item].span
                    entry.posterior = fmin(entry.posterior + confidence[item], 1)
        for item in range(confidence.size()):
            if self.entry_of[item] != NONE:
                confidence[item] = self.chance(&self.entries[self.entry_of[item]])
        return 0

    cdef double chance(self, const Entry* entry) noexcept nogil:
        """The weighted mean of all opinions. The grammar has the share that the scorers leave."""
        cdef double share = entry.opinion.share
        if share > 1 or (share > 0 and not self.has_posteriors):
            return fmin(entry.opinion.probability / share, 1)
        return fmin((1 - share) * entry.posterior + entry.opinion.probability, 1)


cdef _check(PhraseTable table, scores):
    cdef const int32_t[::1] labels = scores.label
    cdef const float[::1] chances = scores.probability
    cdef Py_ssize_t row, n_rows = labels.shape[0], n_labels = len(scores.labels)
    if scores.words.shape != (n_rows, table.sets.n_words) or chances.shape[0] != n_rows:
        raise ValueError("a scorer's phrases do not fit the sentence")
    for row in range(n_rows):
        if not (0 <= labels[row] < n_labels and 0 <= chances[row] <= 1):
            raise ValueError("a scorer's phrase needs a label, and a probability from 0 to 1")


cdef _add_doubt(PhraseTable table, scores, mixing):
    cdef const int32_t[::1] labels = table.index.translate(scores.labels)
    cdef const uint64_t[:, ::1] sets = scores.words
    cdef Py_ssize_t row
    cdef Doubt doubt
    cdef int words
    doubt.knows.resize(table.index.symbol.size())
    for row in range(labels.shape[0]):
        if labels[row] != NONE:
            doubt.knows[labels[row]] = True
    for row in range(sets.shape[0]):
        words = table.add_set(&sets[row, 0])
        if words != NONE:
            doubt.has_listed.resize(table.first_entry.size())
            doubt.has_listed[words] = True
    doubt.log_odds = mixing.power * _log_odds(0, mixing.least_doubt)
    doubt.share, doubt.on_unlisted = fmax(mixing.share, LEAST_SHARE), mixing.on_unlisted
    doubt.on_gaps = mixing.on_gaps
    table.doubts.push_back(doubt)
    table.is_complete = True


cdef _add_opinions(PhraseTable table, scores, mixing):
    cdef const int32_t[::1] numbers = table.index.translate(scores.labels), labels = scores.label
    cdef const uint64_t[:, ::1] sets = scores.words
    cdef const float[::1] chances = scores.probability
    cdef double power = mixing.power, least = mixing.least_doubt
    cdef double share, whole_share = fmax(mixing.share, LEAST_SHARE), on_gaps = mixing.on_gaps
    cdef bint is_complete = scores.is_complete
    cdef int label, words, entry
    cdef Py_ssize_t row
    cdef Opinion* opinion
    for row in range(labels.shape[0]):
        if is_complete and chances[row] == 0:
            continue
        label, words = numbers[labels[row]], table.add_set(&sets[row, 0])
        if label == NONE or words == NONE:
            continue
        share = whole_share * (on_gaps if table.has_gaps[words] else 1)
        entry = table.add_entry(label, words)
        opinion = &table.entries[entry].opinion
        opinion.probability += share * chances[row]
        opinion.log_odds += power * _log_odds(chances[row], least)
        if is_complete:  # Its doubt has counted already.
            opinion.log_odds -= power * _log_odds(0, least)
        else:
            opinion.share += share


cdef bint _has_gaps(
    const uint64_t* words, int position, int size, const uint64_t* counted
) noexcept nogil:
    while size:
        if has_bit(words, position):
            size -= 1
        elif has_bit(counted, position):
            return True
        position += 1
    return False


cdef inline double _log_odds(double chance, double least) noexcept nogil:
    return log(fmax(chance, least) / fmax(1 - chance, least))
