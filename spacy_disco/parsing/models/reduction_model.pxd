# Goodman's reduction, scored over the forest of the treebank grammar.
#
# A state is a subtree of the treebank. An edge brings all subtrees with its rule to life, often
# thousands, so they are not edges of a forest but a block of numbers for each item and rule.

from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from ..chart.forest cimport Forest
from .model cimport Model
from ..input.sentence cimport Sentence


cdef struct Child:
    double stop
    int32_t production  # one past the last, for no child
    int32_t place  # among the subtrees of that production


cdef struct Subtree:
    Child left
    Child right


cdef struct Block:
    int32_t production
    int64_t offset


cdef class ReductionIndex:
    cdef int n_rules, n_productions
    cdef vector[int32_t] first, count  # by production; by subtree
    cdef vector[Subtree] subtrees
    cdef vector[double] start

    cdef Child _child(self, int subtree, const int32_t* production, const double* stop) noexcept


cdef class BlockModel(Model):
    cdef ReductionIndex index
    cdef vector[Block] blocks
    cdef vector[int32_t] first_block, first_edge  # by item
    cdef vector[int64_t] offset  # by edge: that of its block, or NONE
    cdef vector[double] values, site  # by subtree in each block; by item
    cdef vector[int64_t] offsets[2]  # by production, for the children of the edge at hand

    cdef int lay_out(self, Forest forest, Sentence sentence, double empty) except -1 nogil
    cdef void show(self, int side, int item, bint visible) noexcept nogil
