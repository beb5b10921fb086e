# A chosen tree with its probability and its best derivation, and the nodes that are made of it.

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ...trees.flat cimport FlatTree
from ..chart.forest cimport Derivation, Forest
from ..models.model cimport Usage
from .objectives cimport Decoder
from ..input.sentence cimport Sentence
from ..chart.spans cimport Spans


cdef struct Analysis:
    double log_prob  # NAN if the tree has no derivation
    Derivation edges
    vector[int32_t] fragment  # for each of the edges, the one of `usages` that it lies in
    vector[Usage] usages
    FlatTree tree
    vector[int32_t] entries  # by position: the word's entry in the lexicon, if fragments show it


cdef class Analyser:
    cdef Decoder decoder
    cdef Forest restricted
    cdef vector[int32_t] origin  # for each edge of `restricted`, that of the whole forest
    cdef list labels, marks, entry_words
    cdef int root  # its place in `labels`
    cdef const double[::1] entry_counts

    cdef int analyse(
        self, const Derivation& tree, Sentence sentence, Analysis* result
    ) except -1 nogil
    cdef int _restrict(self, const Derivation& tree) except -1 nogil
    cdef int mark_same_tree(self, const Derivation& tree, vector[char]& kept) except -1 nogil
    cdef int build(self, Analysis* analysis, Sentence sentence, Spans spans) except -1 nogil
