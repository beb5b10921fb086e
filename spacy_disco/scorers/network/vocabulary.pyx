"""From words to their rows of the embedding table, without making a string for each affix."""

from cpython.unicode cimport Py_UNICODE_ISALPHA, Py_UNICODE_ISDIGIT, Py_UNICODE_ISUPPER
from libc.stdint cimport int32_t, uint64_t
from libcpp.vector cimport vector

from ..._util.hashing cimport mix

import numpy as np
from spacy.lang.lex_attrs import word_shape

from ...parsing.input.spellings import word_spellings

cdef enum:
    LONGEST_PREFIX = 4
    LONGEST_SUFFIX = 7
    FEATURES = 2 + (LONGEST_PREFIX - 1) + (LONGEST_SUFFIX - 1)
    ABSENT = -1

N_FEATURES = FEATURES
UNKNOWN_WORD = 0

cdef uint64_t SEED = 0x2545F4914F6CDD1D
cdef uint64_t SHAPE = _hash("shape ", SEED), LONG_SHAPE = _hash("LONG", SHAPE)


def affixes_of(str word):
    """What `Vocabulary.rows` looks up after the word itself. Stored models depend on these."""
    marked = f"<{word.lower()}>"
    prefixes = [marked[:n] for n in range(2, LONGEST_PREFIX + 1)]
    suffixes = [marked[max(len(marked) - n, 0):] for n in range(2, LONGEST_SUFFIX + 1)]
    return [f"shape {word_shape(word)}", *prefixes, *suffixes]


cdef struct Slot:
    uint64_t code
    int32_t row


cdef class _Index:
    """Rows by the 64-bit hash of their text, with open addressing."""

    cdef vector[Slot] slots
    cdef int shift

    def __init__(self, texts, int32_t first_row):
        bits = (2 * len(texts) + 1).bit_length()
        self.slots.assign(1 << bits, Slot(0, ABSENT))
        self.shift = 64 - bits
        cdef uint64_t code
        for row, text in enumerate(texts, first_row):
            code = _hash(text, SEED)
            self.slot(code)[0] = Slot(code, row)

    cdef inline Slot* slot(self, uint64_t code) noexcept:
        cdef size_t place = code >> self.shift
        while self.slots[place].row != ABSENT and self.slots[place].code != code:
            place = (place + 1) & (self.slots.size() - 1)
        return &self.slots[place]


cdef class Vocabulary:
    """The table has a row for unknown words, then the words in lower case, then the affixes."""

    cdef _Index words, affixes
    cdef readonly Py_ssize_t size

    def __init__(self, words, affixes):
        self.words, self.affixes = _Index(words, 1), _Index(affixes, 1 + len(words))
        self.size = 1 + len(words) + len(affixes)

    def rows(self, list words):
        """For each word, its own row and then its affixes', with -1 for those that have none."""
        cdef int32_t[:, ::1] rows = np.empty((len(words), FEATURES), np.int32)
        cdef vector[Py_UCS4] marked
        cdef Py_ssize_t index
        for index in range(len(words)):
            self._look_up(words[index], &rows[index, 0], marked)
        return rows.base

    cdef int _look_up(self, str word, int32_t* out, vector[Py_UCS4]& marked) except -1:
        cdef str lower = word.lower()
        cdef int32_t row = self._row(lower)
        if row == ABSENT and not (word.isascii() and word.isalnum()):
            for spelling in word_spellings(word):
                row = self._row(spelling.lower())
                if row != ABSENT:
                    word, lower = spelling, spelling.lower()
                    break
        out[0] = UNKNOWN_WORD if row == ABSENT else row
        out[1] = self.affixes.slot(_hash_shape(word)).row
        marked.assign(1, "<")
        for letter in lower:
            marked.push_back(letter)
        marked.push_back(">")
        cdef Py_ssize_t n, size = marked.size()
        for n in range(2, LONGEST_PREFIX + 1):
            out[n] = self._affix_row(marked, 0, min(n, size))
        for n in range(2, LONGEST_SUFFIX + 1):
            out[LONGEST_PREFIX - 1 + n] = self._affix_row(marked, max(size - n, 0), size)
        return 0

    cdef inline int32_t _row(self, str lower) noexcept:
        return self.words.slot(_hash(lower, SEED)).row

    cdef inline int32_t _affix_row(
        self, const vector[Py_UCS4]& marked, Py_ssize_t start, Py_ssize_t end
    ) noexcept:
        cdef uint64_t code = SEED
        cdef Py_ssize_t index
        for index in range(start, end):
            code = mix(code, marked[index])
        return self.affixes.slot(code).row


cdef uint64_t _hash(str text, uint64_t code) noexcept:
    cdef Py_UCS4 letter
    for letter in text:
        code = mix(code, letter)
    return code


cdef uint64_t _hash_shape(str word) noexcept:
    """As spaCy's `word_shape` spells it."""
    if len(word) >= 100:
        return LONG_SHAPE
    cdef uint64_t code = SHAPE
    cdef Py_UCS4 letter, last = 0
    cdef int run = 0
    for letter in word:
        if Py_UNICODE_ISALPHA(letter):
            letter = <Py_UCS4>"X" if Py_UNICODE_ISUPPER(letter) else <Py_UCS4>"x"
        elif Py_UNICODE_ISDIGIT(letter):
            letter = "d"
        run = run + 1 if letter == last else 1
        last = letter
        if run <= 4:
            code = mix(code, letter)
    return code
