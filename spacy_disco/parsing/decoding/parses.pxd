from ...grammars.functions.labelling cimport Labeller
from .analyses cimport Analyser, Analysis


cdef class Parse:
    cdef Analysis analysis
    cdef Analyser analyser
    cdef Labeller labeller
    cdef readonly bint is_whole
    cdef object log_total  # or None
