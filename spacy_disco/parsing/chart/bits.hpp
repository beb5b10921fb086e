// The one bit operation that C++17 lacks.
#pragma once
#include <cstdint>

#if defined(_MSC_VER)
#include <intrin.h>
inline int lowest_bit(uint64_t word) {
    unsigned long index;
    _BitScanForward64(&index, word);
    return static_cast<int>(index);
}
#else
inline int lowest_bit(uint64_t word) { return __builtin_ctzll(word); }
#endif
