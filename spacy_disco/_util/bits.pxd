from libc.stdint cimport uint64_t


cdef extern from "bits.hpp" nogil:
    int lowest_bit(uint64_t word)
    int count_bits(uint64_t word)
    float fast_exp(float power)
    void prefetch_line(const void* line)
    void prefetch_row(const void* row)
