# The tree side of a hybrid grammar (Nederhof and Vogler 2014): a program for each rule.
#
# A program is in postfix. A step pushes an argument of the children, or replaces the last values
# by their concatenation, perhaps under a new node. What it leaves are the arguments of the parent.

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ..chart.forest cimport GLUE, NONE, Derivation, Edge, Forest
from ..input.sentence cimport Sentence

cdef enum:
    SEQUENCE = -1
    VARIABLE = -2


cdef struct Step:
    int32_t category  # of the new node, or one of the two above
    int32_t number  # of the variable, or of values to replace


cdef struct Program:
    const Step* begin
    const Step* end


cdef struct Built:
    int32_t category
    int32_t parent  # NONE at the top
    int32_t position  # NONE for a phrase


cdef class Programs:
    cdef list names  # by category: the labels of phrases, then those of tags
    cdef vector[int32_t] tag_category
    cdef vector[int32_t] rank  # by label: its number of arguments
    cdef vector[Step] steps
    cdef vector[Program] programs  # by rule
    cdef Step pass_on

    cdef int evaluate(
        self, Forest forest, const Derivation& derivation, Sentence sentence, vector[Built]& nodes
    ) except -1 nogil


cdef inline int rank_of(Programs programs, Forest forest, int item) noexcept nogil:
    """The finished pieces of a partial parse are nobody's arguments."""
    cdef int label = GLUE if item == NONE else forest.items[item].label
    return 0 if label == GLUE else programs.rank[label]


cdef inline Program program_of(Programs programs, Forest forest, const Edge* edge) noexcept nogil:
    """An edge that glues either finishes its pieces, or starts a new one with a word."""
    if edge.rule != GLUE:
        return programs.programs[edge.rule]
    return Program(&programs.pass_on, &programs.pass_on + rank_of(programs, forest, edge.head))
