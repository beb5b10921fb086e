"""A sentence as the engine sees it: for each word, the tags that it may have."""

cimport cython
from libc.string cimport memcpy

from itertools import pairwise

import numpy as np

READING = np.dtype([("probability", "f8"), ("share", "f8"), ("tag", "i4"), ("entry", "i4")])


@cython.final
cdef class Sentence:
    def __init__(self, words):
        """Each of the `words` is the bytes of an array of `READING`s, with distinct tags."""
        cdef bytes word
        cdef size_t size = 0, count
        self.first_reading.push_back(0)
        for word in words:
            count = len(word) // sizeof(Reading)
            if count == 0:
                raise ValueError(f"word {self.length} has no reading")
            self.readings.resize(size + count)
            memcpy(&self.readings[size], <const char*>word, count * sizeof(Reading))
            size += count
            self.first_reading.push_back(size)
            self.length += 1

    def likeliest_tags(self):
        """For each word, the tag that is likeliest to produce it."""
        readings = <list>self.readings
        return [
            max(readings[first:last], key=lambda reading: reading["probability"])["tag"]
            for first, last in pairwise(self.first_reading)
        ]
