from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from ..._util.hashing cimport hash_text
from ...trees.flat cimport FlatTree, Spelling
from .guessing cimport Category, HeadGuesser


cdef class Labeller:
    cdef tuple labels
    cdef dict numbers
    cdef HeadGuesser heads
    cdef vector[int] strength  # by function: how strongly it names a head, or 0
    cdef const float[:, ::1] weights
    cdef vector[uint32_t] examples  # the features of each, then its function

    cdef walk_nodes(self, tree, const float* hints, bint is_gold)
    cdef int walk(
        self, FlatTree& tree, const Category* categories, const Spelling* words,
        const float* hints, bint is_gold,
    ) except -1 nogil


cdef inline Spelling spelling_of(str word) except *:
    cdef Py_UCS4 letter
    for letter in word:
        if letter.isalnum():
            return Spelling(hash_text(word.lower()), True)
    return Spelling(hash_text(word.lower()), False)
