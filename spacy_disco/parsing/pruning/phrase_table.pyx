"""Mixing the probabilities that scorers give whole phrases with the grammar's posteriors."""

cimport cython
from libc.math cimport exp, fmax, fmin, log

from ..._util.bits cimport count_bits, lowest_bit
from ..chart.forest cimport GLUE, NONE, Item
from ..chart.spans cimport bits_of
from ..input.sentence cimport Sentence

import numpy as np

cdef Py_ssize_t CACHED_TRANSLATIONS = 256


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
        self.on_unlisted.resize(index.symbol.size())
        for scores, mixing in opinions:
            _hear(self, scores, mixing)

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
        return self.sets.add(self._bits.data(), first, size)

    cdef int add_entry(self, int label, int words) except -1 nogil:
        cdef int entry = self.first_entry[words]
        while entry != NONE and self.entries[entry].label != label:
            entry = self.entries[entry].next
        if entry == NONE:
            entry = self.entries.size()
            self.entries.push_back(
                Entry(label, words, self.first_entry[words], NONE, self.on_unlisted[label], 0)
            )
            self.first_entry[words] = entry
        return entry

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


cdef _hear(PhraseTable table, scores, mixing):
    cdef const int32_t[::1] numbers = table.index.translate(scores.labels), labels = scores.label
    cdef const uint64_t[:, ::1] sets = scores.words
    cdef const float[::1] chances = scores.probability
    cdef double power, share, least
    cdef Py_ssize_t row, n_rows = labels.shape[0]
    cdef int label, words, entry
    cdef bint is_complete = scores.is_complete
    cdef Opinion* opinion
    power, share, least = mixing
    # A scorer without a share still chooses the phrases where the grammar has no parse.
    share = fmax(share, 1e-9)
    if (sets.shape[0], sets.shape[1], chances.shape[0]) != (n_rows, table.sets.n_words, n_rows):
        raise ValueError("a scorer's phrases do not fit the sentence")
    if is_complete:
        _doubt_all(table, numbers, power * _log_odds(0, least), share)
    for row in range(n_rows):
        if not (0 <= labels[row] < numbers.shape[0] and 0 <= chances[row] <= 1):
            raise ValueError("a scorer's phrase needs a label, and a probability from 0 to 1")
        label, words = numbers[labels[row]], table.add_set(&sets[row, 0])
        if label == NONE or words == NONE:
            continue
        entry = table.add_entry(label, words)
        opinion = &table.entries[entry].opinion
        opinion.probability += share * chances[row]
        opinion.log_odds += power * _log_odds(chances[row], least)
        if is_complete:
            opinion.log_odds -= power * _log_odds(0, least)
        else:
            opinion.share += share


cdef _doubt_all(PhraseTable table, const int32_t[::1] labels, double log_odds, double share):
    """Give every phrase with one of these labels the probability zero, listed or not."""
    cdef vector[char] is_known = vector[char](table.on_unlisted.size())
    cdef size_t index
    table.is_complete = True
    for index in range(<size_t>labels.shape[0]):
        if labels[index] != NONE:
            is_known[labels[index]] = True
            table.on_unlisted[labels[index]].log_odds += log_odds
            table.on_unlisted[labels[index]].share += share
    for index in range(table.entries.size()):
        if is_known[table.entries[index].label]:
            table.entries[index].opinion.log_odds += log_odds
            table.entries[index].opinion.share += share


cdef inline double _log_odds(double chance, double least) noexcept nogil:
    return log(fmax(chance, least) / fmax(1 - chance, least))
