from libc.stddef cimport ptrdiff_t
from libc.stdint cimport int32_t


cdef extern from "kernel_table.hpp" namespace "disco::neural" nogil:
    cdef cppclass Spans[T]:
        const T* table
        int width
        const int32_t* rows
        ptrdiff_t size
        int n_products

    cdef struct AdamStep:
        float clip, keep_mean, keep_square, add_square, epsilon, rate, shrink

    cdef cppclass Kernels[T]:
        void sum_rows(const T*, int, const int32_t*, int, T*) const
        void span_vectors(const Spans[T]&, T*) const
        void score_spans(const Spans[T]&, const T*, T*) const
        void backprop_spans(const Spans[T]&, const T*, const T*, T*, T*) const
        void add(T*, const T*, ptrdiff_t) const
        T sum_of_squares(const T*, ptrdiff_t) const
        void adam(const AdamStep&, T*, T*, T*, T*, ptrdiff_t) const


cdef const Kernels[float]* fastest_kernels() noexcept nogil
cdef require(bint holds)
