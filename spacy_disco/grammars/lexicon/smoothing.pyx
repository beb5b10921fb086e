"""The arithmetic of the lexicon, which runs for every word that a parser has not met before."""

cimport cython
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

import numpy as np

# How many words with a longer ending it takes to outweigh what the shorter ending says.
cdef double ENDING_PRIOR = 4
# The same for a rare word's own occurrences against its ending.
cdef double WORD_PRIOR = 0.3


@cython.final
cdef class Smoother:
    cdef const int32_t[::1] known_tag, rare_tag, ending_tag, is_open
    cdef const double[::1] known_count, rare_count, ending_share, totals, factors, mean_factor
    cdef vector[double] any_rare_word
    cdef double epsilon

    def __init__(self, lexicon, by_ending):
        """`by_ending` has the rows of the rare words, in an order that groups their endings."""
        self.known_tag, self.known_count = lexicon.known.tag, lexicon.known.counts
        self.rare_tag, self.rare_count = lexicon.rare.tag, lexicon.rare.counts
        self.ending_tag, self.is_open = lexicon.rare.tag[by_ending], lexicon.is_open
        self.ending_share = np.minimum(lexicon.rare.counts[by_ending], 1)
        tags, counts, self.factors = lexicon.known.tag, lexicon.known.counts, lexicon.factors
        self.mean_factor = np.bincount(tags, counts * lexicon.factors) / np.bincount(tags, counts)
        self.totals, self.epsilon = lexicon.tag_totals, lexicon.epsilon
        # A signature that the treebank lacks counts as one word, tagged like all the rare ones.
        types = np.bincount(lexicon.rare.tag, minlength=len(lexicon.is_open)) + lexicon.is_open
        self.any_rare_word = (types / types.sum()).tolist()

    def smooth(self, list rows, list endings=None, list rare_rows=None):
        """For each tag: P(word | tag), P(word | entry), and the entry.

        The `rows` are the entries of the word or its signature. For a signature, `endings` are the
        ranges of rare words that share ever more letters, and `rare_rows` the word's own.
        """
        cdef int tag, row, n_tags = self.totals.shape[0]
        cdef vector[double] counts = vector[double](n_tags) if rows else self.any_rare_word
        cdef bint is_open = False
        arrays = np.empty(n_tags), np.empty(n_tags), np.empty(n_tags, np.int32)
        cdef double[::1] probability = arrays[0], share = arrays[1]
        cdef int32_t[::1] entry = arrays[2]
        share[:], entry[:] = 1, -1
        for row in rows:
            tag = self.known_tag[row]
            counts[tag], entry[tag] = self.known_count[row], row
            is_open |= self.is_open[tag]
        for tag in range(n_tags):
            if is_open and self.is_open[tag] and entry[tag] < 0:
                counts[tag] = self.epsilon
        if endings is not None:
            self.find_shares(counts, endings, rare_rows, &share[0])
        for tag in range(n_tags):
            probability[tag] = counts[tag] / self.totals[tag] * share[tag]
            row = entry[tag]
            probability[tag] *= self.factors[row] if row >= 0 else self.mean_factor[tag]
        return arrays

    cdef find_shares(self, vector[double]& counts, list endings, list rare_rows, double* share):
        """P(word | signature, tag) by Bayes' rule, from P(tag | word) smoothed with its endings."""
        cdef vector[double] guess = counts
        cdef double frequency = 0
        cdef int first, last, row, tag
        for first, last in endings:
            _scale_to(guess, ENDING_PRIOR)
            for row in range(first, last):
                guess[self.ending_tag[row]] += self.ending_share[row]
        _scale_to(guess, WORD_PRIOR)
        for row in rare_rows:
            guess[self.rare_tag[row]] += self.rare_count[row]
            frequency += self.rare_count[row]
        _scale_to(guess, frequency or 1)
        for tag in range(<int>counts.size()):
            if counts[tag] > 0:
                share[tag] = min(guess[tag] / counts[tag], 1)


cdef void _scale_to(vector[double]& values, double wanted) noexcept:
    cdef double total = 0
    cdef size_t index
    for index in range(values.size()):
        total += values[index]
    for index in range(values.size()):
        values[index] *= wanted / total
