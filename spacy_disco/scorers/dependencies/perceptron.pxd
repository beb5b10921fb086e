# A multilayer perceptron over sparse features, with one hidden layer and a softmax.
#
# Each feature that training saw often enough has a row of the first layer, and the others count for
# nothing. A row is 64 bytes, one line of the cache, so an example costs little more than looking
# up its features.

from libc.stdint cimport int8_t, int32_t, uint32_t
from libcpp.vector cimport vector

cdef enum:
    WIDTH = 64
    # These hidden units have no ReLU, and so are a log-linear model beside the others.
    LINEAR = 24


cdef class Examples:
    cdef vector[uint32_t] codes  # hashes of features
    cdef vector[uint32_t] ends

    cdef int end_example(self) except -1 nogil


cdef struct Slot:
    uint32_t code
    int32_t row  # the number of rows, if the slot is empty


cdef class Rows:
    cdef vector[Slot] slots
    cdef uint32_t mask
    cdef int32_t size

    cdef int find(self, Examples examples, vector[int32_t]& rows) except -1 nogil


cdef class Perceptron:
    cdef Rows rows
    cdef vector[int8_t] memory
    cdef int8_t* first  # by feature
    cdef const float[:, ::1] second  # by class
    cdef const float[::1] bias
    cdef readonly int n_classes

    cdef int predict(self, Examples examples, vector[float]& chances) except -1 nogil
