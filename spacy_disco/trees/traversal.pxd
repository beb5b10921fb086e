cimport cython
from libcpp.vector cimport vector

from .node cimport Node


# A contiguous part of a node.
cdef struct Range:
    int start
    int end
    int child  # the place of that node among its siblings


@cython.final
cdef class Levels:
    cdef list nodes
    cdef vector[int] first_child  # with one more at the end
    cdef vector[Range] ranges
    cdef vector[int] first_range, end_range
    cdef vector[Range] gathered

    cdef Node at(self, int number)
    cdef int find_ranges(self) except -1
    cdef int gather(self, int node) except -1


cpdef list top_down(root)
