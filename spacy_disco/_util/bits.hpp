// What C++17 lacks: a bit scan, a prefetch, and an exponential that compilers can vectorize.
#pragma once
#include <bitset>
#include <cmath>
#include <cstdint>
#include <cstring>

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

inline int count_bits(uint64_t word) { return static_cast<int>(std::bitset<64>(word).count()); }

// Within 0.3%. Powers beyond 40 either way count as 40.
inline float fast_exp(float power) {
    const float clipped = 0.5f * (std::fabs(power + 40) - std::fabs(power - 40));
    const float twos = clipped * 1.442695f + 127;
    const int32_t whole = static_cast<int32_t>(twos), bits = whole << 23;
    const float rest = twos - whole;
    float scale;
    std::memcpy(&scale, &bits, sizeof scale);
    return scale * (1 + rest * (0.6602f + rest * 0.3398f));
}

inline void prefetch_line([[maybe_unused]] const void* line) {
#if defined(__GNUC__)
    __builtin_prefetch(line);
#endif
}

// Ask for two lines of the cache, which is about a row of weights.
inline void prefetch_row(const void* row) {
    prefetch_line(row);
    prefetch_line(static_cast<const char*>(row) + 64);
}
