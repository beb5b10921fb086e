"""The arithmetic of the lexicon, which runs for every word that a parser has not met before."""

cimport cython
from libcpp.algorithm cimport lower_bound, upper_bound

import numpy as np

from .signatures import SIGNATURES

# How many words with a longer ending it takes to outweigh what the shorter ending says.
cdef double ENDING_PRIOR = 4
# The same for a rare word's own occurrences against its ending.
cdef double WORD_PRIOR = 0.3
cdef int SHORTEST_ENDING = 3, LONGEST_ENDING = 5


@cython.final
cdef class Rows:
    """The rows of each word. A list for each would take a tenth of a second to build."""

    def __init__(self, list words):
        self.numbers = dict(zip(words, range(len(words))))
        numbers = np.fromiter(map(self.numbers.__getitem__, words), np.intp, len(words))
        self.order = np.argsort(numbers, kind="stable").astype(np.int32)
        self.firsts = np.cumsum(np.bincount(numbers + 1), dtype=np.int32)

    cdef Range of(self, str word) except *:
        cdef int number = self.numbers.get(word, -1)
        if number < 0:
            return Range(NULL, NULL)
        return Range(&self.order[self.firsts[number]], &self.order[0] + self.firsts[number + 1])


@cython.final
cdef class Smoother:
    def __init__(self, lexicon):
        known, rare = lexicon.known, lexicon.rare
        self.known, self.rare = Rows(known.word), Rows(rare.word)
        self.signature = SIGNATURES[lexicon.signatures]
        names = {name: number for number, name in enumerate(dict.fromkeys(lexicon.rare_signatures))}
        numbers = np.array([names[name] for name in lexicon.rare_signatures], np.intp)
        endings = np.array([word.lower()[::-1] for word in rare.word], f"U{LONGEST_ENDING}")
        letters = endings.view(np.uint32).reshape(-1, LONGEST_ENDING).T
        by_ending = np.lexsort((*letters[::-1], numbers))
        self.ending_letters = np.ascontiguousarray(letters[:, by_ending])
        lasts = np.bincount(numbers).cumsum().tolist()
        self.ending_rows = dict(zip(names, zip([0, *lasts], lasts)))
        self.known_tag, self.known_count = known.tag, known.counts
        self.rare_tag, self.rare_count = rare.tag, rare.counts
        self.ending_tag, self.is_open = rare.tag[by_ending], lexicon.is_open
        self.ending_share = np.minimum(rare.counts[by_ending], 1)
        tags, counts, self.factors = known.tag, known.counts, lexicon.factors
        self.mean_factor = np.bincount(tags, counts * lexicon.factors) / np.bincount(tags, counts)
        self.totals, self.epsilon = lexicon.tag_totals, lexicon.epsilon
        # A signature that the treebank lacks counts as one word, tagged like all the rare ones.
        types = np.bincount(rare.tag, minlength=len(lexicon.is_open)) + lexicon.is_open
        self.any_rare_word = (types / types.sum()).tolist()

    def __contains__(self, word):
        return word in self.known.numbers or word in self.rare.numbers

    def emission(self, str word, bint is_first):
        cdef Emission found
        self.read(word, is_first, found)
        return np.array(found.probability), np.array(found.share), np.array(found.entry, np.int32)

    cdef str read(self, str word, bint is_first, Emission& emission):
        """Fill the emission, and return the name under which the grammar has the word."""
        cdef int tag, row, n_tags = self.totals.shape[0]
        cdef bint is_open = False
        cdef str name = word.lower() if is_first and word not in self.known.numbers else word
        cdef Range rows = self.known.of(name)
        cdef bint is_known = rows.first != NULL
        if not is_known:
            name = self.signature(word, is_first)
            rows = self.known.of(name)
        cdef vector[double] counts = vector[double](n_tags) if rows.first else self.any_rare_word
        emission.probability.resize(n_tags)
        emission.share.assign(n_tags, 1)
        emission.entry.assign(n_tags, -1)
        emission.count = 0
        for row in rows.first[: rows.last - rows.first]:
            tag = self.known_tag[row]
            counts[tag], emission.entry[tag] = self.known_count[row], row
            emission.count += self.known_count[row]
            is_open |= self.is_open[tag]
        for tag in range(n_tags):
            if is_open and self.is_open[tag] and emission.entry[tag] < 0:
                counts[tag] = self.epsilon
        if not is_known:
            self.find_shares(word, name, counts, emission)
        for tag in range(n_tags):
            row = emission.entry[tag]
            emission.probability[tag] = counts[tag] / self.totals[tag] * emission.share[tag]
            emission.probability[tag] *= self.factors[row] if row >= 0 else self.mean_factor[tag]
        return name

    cdef find_shares(self, str word, str stand_in, vector[double]& counts, Emission& emission):
        """P(word | signature, tag) by Bayes' rule, from P(tag | word) smoothed with its endings."""
        cdef vector[double] guess = counts
        cdef str lower = word.lower()
        cdef int row, tag
        self.add_endings(lower, stand_in, guess)
        _scale_to(guess, WORD_PRIOR)
        cdef Range rows = self.rare.of(word)
        if rows.first == NULL:
            rows = self.rare.of(lower)
        emission.count = 0
        for row in rows.first[: rows.last - rows.first]:
            guess[self.rare_tag[row]] += self.rare_count[row]
            emission.count += self.rare_count[row]
        _scale_to(guess, emission.count or 1)
        for tag in range(<int>counts.size()):
            if counts[tag] > 0:
                emission.share[tag] = min(guess[tag] / counts[tag], 1)

    cdef add_endings(self, str lower, str stand_in, vector[double]& guess):
        """Count the rare words with this signature and ever longer endings in common."""
        cdef Py_ssize_t first, last, row, length, size = len(lower)
        cdef const uint32_t* letters
        cdef uint32_t letter
        first, last = self.ending_rows.get(stand_in, (0, 0))
        for length in range(1, min(LONGEST_ENDING, size - 1) + 1):
            letters, letter = &self.ending_letters[length - 1, 0], <Py_UCS4>lower[size - length]
            first = lower_bound(letters + first, letters + last, letter) - letters
            last = upper_bound(letters + first, letters + last, letter) - letters
            if first == last:
                break
            if length >= SHORTEST_ENDING:
                _scale_to(guess, ENDING_PRIOR)
                for row in range(first, last):
                    guess[self.ending_tag[row]] += self.ending_share[row]


cdef void _scale_to(vector[double]& values, double wanted) noexcept:
    cdef double total = 0
    cdef size_t index
    for index in range(values.size()):
        total += values[index]
    cdef double factor = wanted / total
    for index in range(values.size()):
        values[index] *= factor
