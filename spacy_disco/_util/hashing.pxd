# Hashes that, unlike Python's own, are the same in every process. Stored models depend on them.

from cpython.unicode cimport PyUnicode_AsUTF8AndSize
from libc.stdint cimport uint64_t


cdef inline uint64_t mix(uint64_t first, uint64_t second) noexcept nogil:
    return ((first ^ first >> 31) * 0x9E3779B97F4A7C15ULL + second) * 0x9E3779B97F4A7C15ULL


cdef inline uint64_t hash_text(str text) except? 0:
    cdef Py_ssize_t size, index
    cdef const char* data = PyUnicode_AsUTF8AndSize(text, &size)
    cdef uint64_t code = size
    for index in range(size):
        code = mix(code, <unsigned char>data[index])
    return code
