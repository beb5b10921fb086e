# A parser that builds a forest: the agenda for any LCFRS, the automaton for a finite-state one.

from libc.stdint cimport int64_t

from .forest cimport Forest
from .rules cimport RuleIndex
from ..input.sentence cimport Sentence, Whitelist
from .spans cimport Spans


cdef enum Outcome:
    PARSED
    NO_PARSE
    TOO_LARGE


cdef class ForestBuilder:
    cdef RuleIndex rules
    cdef Spans spans
    cdef readonly Forest forest
    cdef int64_t max_edges

    cdef int parse(self, Sentence sentence, Whitelist* whitelist, double threshold) except -1 nogil
    cdef int cover(self, Sentence sentence) except -1 nogil
