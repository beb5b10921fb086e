# Choosing a tree from the mixed probabilities of whole phrases, so that the grammar has no veto.
#
# The likeliest phrases that do not cross are taken. If the forest has a derivation with just those,
# that places the tags and the punctuation marks. If not, the tree is put together directly.

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ..chart.builder cimport ForestBuilder
from ..chart.forest cimport Derivation
from ..input.sentence cimport Sentence
from ..pruning.constraints cimport Constraints
from ..pruning.phrase_table cimport PhraseTable
from .analyses cimport Analyser, Analysis


cdef class Assembler:
    cdef Analyser analyser
    cdef ForestBuilder parser
    cdef double threshold
    cdef bint encloses_marks
    cdef vector[int32_t] chosen  # entries of the table, from the top down

    cdef int favour_derivation(self, PhraseTable table) except -1 nogil
    cdef int choose(self, PhraseTable table, Constraints constraints) except -1 nogil
    cdef int derive(self, PhraseTable table, Derivation& tree) except -1 nogil
    cdef int build(self, PhraseTable table, Sentence sentence, Analysis* analysis) except -1 nogil
