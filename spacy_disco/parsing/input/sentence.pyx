"""A sentence as the engine sees it: for each word, the tags that it may have."""

cimport cython

from itertools import pairwise

import numpy as np

READING = np.dtype([("probability", "f8"), ("share", "f8"), ("tag", "i4"), ("entry", "i4")])


@cython.final
cdef class Sentence:
    def __init__(self, words=()):
        """Each of the `words` is the bytes of an array of `READING`s, with distinct tags."""
        cdef const Reading* readings
        cdef bytes array
        cdef Word word
        word.likeliest, word.is_mark = 0, False
        word.spelling, word.clue = Spelling(0, True), Clue(0, 0)
        self.first_reading.push_back(0)
        for array in words:
            readings = <const Reading*><const char*>array
            word.readings.assign(readings, readings + len(array) // sizeof(Reading))
            self.add_word(word)

    cdef int add_word(self, const Word& word) except -1:
        if word.readings.empty():
            raise ValueError(f"word {self.length} has no reading")
        self.likeliest_reading.push_back(self.readings.size() + word.likeliest)
        self.readings.insert(self.readings.end(), word.readings.begin(), word.readings.end())
        self.position.resize(self.readings.size(), self.length)
        self.first_reading.push_back(self.readings.size())
        self.spellings.push_back(word.spelling)
        self.clues.push_back(word.clue)
        self.is_mark.push_back(word.is_mark)
        self.length += 1
        return 0

    def likeliest_tags(self, scores=None):
        """For each word, its reading with the highest of the `scores`, else the likeliest."""
        readings, tags = <list>self.readings, []
        for position, (first, last) in enumerate(pairwise(self.first_reading)):
            found = {reading["tag"]: reading["probability"] for reading in readings[first:last]}
            tags.append(max(found, key=(found if scores is None else scores[position]).__getitem__))
        return tags
