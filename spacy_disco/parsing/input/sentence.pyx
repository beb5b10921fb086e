"""A sentence as the engine sees it: for each word, the tags that it may have."""

cimport cython
from libc.string cimport memcpy

from itertools import pairwise

import numpy as np

READING = np.dtype([("probability", "f8"), ("share", "f8"), ("tag", "i4"), ("entry", "i4")])

# A tag with less than this share of a word is not worth a reading.
cdef double NEGLIGIBLE = 1e-6


def pack_readings(
    const double[::1] probability, const double[::1] share, const int32_t[::1] entry,
    const double[::1] tag_counts,
):
    """One word for a `Sentence`, from a value of each kind for each tag."""
    cdef vector[Reading] readings
    cdef double best = 0
    cdef int tag
    cdef bint is_seen
    for tag in range(tag_counts.shape[0]):
        best = max(best, probability[tag] * tag_counts[tag])
    for tag in range(tag_counts.shape[0]):
        # EM may all but forget an entry of the word that larger fragments still need.
        is_seen = entry[tag] >= 0 and share[tag] == 1 and probability[tag] > 0
        if is_seen or probability[tag] * tag_counts[tag] > NEGLIGIBLE * best:
            readings.push_back(Reading(probability[tag], share[tag], tag, entry[tag]))
    return (<char*>readings.data())[: readings.size() * sizeof(Reading)]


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
            self.position.resize(size, self.length)
            self.first_reading.push_back(size)
            self.length += 1

    def likeliest_tags(self, scores=None):
        """For each word, its reading with the highest of the `scores`, else the likeliest."""
        readings, tags = <list>self.readings, []
        for position, (first, last) in enumerate(pairwise(self.first_reading)):
            found = {reading["tag"]: reading["probability"] for reading in readings[first:last]}
            tags.append(max(found, key=(found if scores is None else scores[position]).__getitem__))
        return tags
