from libcpp.vector cimport vector

from .candidates cimport Arcs, Candidate
from .perceptron cimport Examples


cdef int describe_phrases(Arcs arcs, const vector[Candidate]& found, Examples out) except -1 nogil
cdef int describe_words(Arcs arcs, Examples out) except -1 nogil
