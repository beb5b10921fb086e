"""A sentence as the engine sees it: for each word, the tags that it may have."""

cimport cython

from itertools import pairwise

import numpy as np

READING = np.dtype([("probability", "f8"), ("share", "f8"), ("tag", "i4"), ("entry", "i4")])


@cython.final
cdef class Sentence:
    def __init__(self, words=()):
        """Each of the `words` is the bytes of an array of `READING`s, with distinct tags."""
        cdef bytes word
        self.first_reading.push_back(0)
        for word in words:
            self.add_word(
                <const Reading*><const char*>word, len(word) // sizeof(Reading), Spelling(0, True),
                Clue(0, 0),
            )

    cdef int add_word(
        self, const Reading* readings, int size, Spelling spelling, Clue clue
    ) except -1:
        if size == 0:
            raise ValueError(f"word {self.length} has no reading")
        self.readings.insert(self.readings.end(), readings, readings + size)
        self.position.resize(self.readings.size(), self.length)
        self.first_reading.push_back(self.readings.size())
        self.spellings.push_back(spelling)
        self.clues.push_back(clue)
        self.length += 1
        return 0

    def likeliest_tags(self, scores=None):
        """For each word, its reading with the highest of the `scores`, else the likeliest."""
        readings, tags = <list>self.readings, []
        for position, (first, last) in enumerate(pairwise(self.first_reading)):
            found = {reading["tag"]: reading["probability"] for reading in readings[first:last]}
            tags.append(max(found, key=(found if scores is None else scores[position]).__getitem__))
        return tags
