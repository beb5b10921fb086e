# The scorers' odds on whole phrases, as factors on the cells of the dense chart.
#
# Without them, a small grammar would prune the scorers' phrases away, or the nodes that
# binarization puts below those, before the scorers are heard.

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ..input.sentence cimport Sentence
from .constraints cimport Boost
from .phrase_table cimport PhraseTable


cdef class Booster:
    cdef vector[int32_t] symbols  # of the dense chart, by label and place; NONE if it has none

    cdef int find_defaults(self, PhraseTable table, vector[float]& by_symbol) except -1 nogil
    cdef int find_boosts(
        self, PhraseTable table, Sentence sentence, vector[Boost]& boosts
    ) except -1 nogil
