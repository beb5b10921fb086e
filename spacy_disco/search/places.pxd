cimport cython
from libc.stdint cimport uint8_t, uint16_t, uint32_t
from libc.string cimport memcpy
from libcpp.vector cimport vector


# How B stands to A. The order matters: children, other descendants, sisters, then the rest.
cpdef enum Kind:
    CHILD
    NTH_CHILD
    ONLY_CHILD
    HEAD_CHILD
    DESCENDANT
    FIRST_DESCENDANT
    LAST_DESCENDANT
    HEAD_DESCENDANT
    LEAF  # the nth, or with 0 any
    SISTER
    NEXT_SISTER  # in the order of children
    LATER_SISTER
    ADJACENT_SISTER  # in the order of words
    FOLLOWING_SISTER
    ADJACENT
    FOLLOWING
    IN_GAP
    SAME
    SAME_OR_CHILD
    ANYWHERE
    SECONDARY_CHILD


cdef struct Relation:
    Kind kind
    bint is_converse
    int number


# A column of a block.
cdef struct Numbers:
    const uint8_t* data
    int width
    size_t size


cdef inline uint32_t read(const Numbers& column, size_t row) noexcept nogil:
    cdef uint16_t medium
    cdef uint32_t large
    if column.width == 1:
        return column.data[row]
    # A column may start at any byte.
    if column.width == 2:
        memcpy(&medium, column.data + 2 * row, 2)
        return medium
    memcpy(&large, column.data + 4 * row, 4)
    return large


cdef Numbers numbers_of(view, Py_ssize_t size) except *


# A node of the tree at hand. Places are numbered top-down, so a subtree is a range.
cdef struct Place:
    uint32_t row  # for a word, that of its tag
    int parent  # -1 for the root
    int after  # the first place that is not below this one
    int start, end  # the first word, and one past the last
    int number  # among the sisters, from 1; 0 for punctuation that is passed over
    int n_children
    bint is_word, is_skipped


cdef struct Edge:
    int child, parent
    uint32_t function


@cython.final
cdef class OpenTree:
    cdef object block
    cdef bint has_word_nodes, skips_punctuation
    cdef size_t n_trees, n_rows
    cdef Numbers starts, n_words, root_added, parents, positions, punctuation, heads
    cdef Numbers edge_starts, edge_children, edge_parents, edge_functions

    cdef size_t first_row, end_row
    cdef vector[Place] places
    cdef vector[int] place_of_row
    cdef vector[int] leaves  # by position
    cdef vector[int] ranks  # by position: the words before it that are not passed over
    cdef vector[Edge] edges

    cdef int select(self, size_t tree) except -1 nogil
    cdef int open(self, size_t tree) except -1 nogil
    cdef int read_places(self, int n_words, bint drops_root) except -1 nogil
    cdef void measure(self) noexcept nogil
    cdef int read_edges(self, size_t tree) except -1 nogil
    cdef int add_related(self, const Relation& relation, int a, vector[int]& found) except -1 nogil
    cdef bint holds(self, const Relation& relation, int a, int b) noexcept nogil
    cdef bint is_nth_leaf(self, int a, int b, int number) noexcept nogil
    cdef bint has_word(self, int place, int position) noexcept nogil
