// A `Vector` for each instruction set, and the kernels compiled for it.
//
// Intrinsics and not GCC's vector types, since MSVC has these too, and since a multiply-add must be
// fused in every shape of a product or in none.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstring>
#include <vector>

#include "kernel_table.hpp"

#if defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define DISCO_NEURAL_X86
#include <immintrin.h>
#ifdef _MSC_VER
#include <intrin.h>
#endif
#elif defined(__aarch64__) || defined(_M_ARM64)
#define DISCO_NEURAL_ARM
#include <arm_neon.h>
#endif

#define DISCO_PRAGMA(text) _Pragma(#text)
#if defined(__clang__)
#define DISCO_BEGIN_TARGET(names) \
    DISCO_PRAGMA(clang attribute push(__attribute__((target(names))), apply_to = function))
#define DISCO_END_TARGET DISCO_PRAGMA(clang attribute pop)
#elif defined(__GNUC__)
#define DISCO_BEGIN_TARGET(names) DISCO_PRAGMA(GCC push_options) DISCO_PRAGMA(GCC target(names))
#define DISCO_END_TARGET DISCO_PRAGMA(GCC pop_options)
#else
#define DISCO_BEGIN_TARGET(names)
#define DISCO_END_TARGET
#endif
#ifdef __GNUC__
#define DISCO_UNROLL DISCO_PRAGMA(GCC unroll 8)
#else
#define DISCO_UNROLL
#endif

namespace disco::neural {

namespace portable {
using Real = float;
constexpr char NAME[] = "portable";
constexpr int LANES = 4, TILE_ROWS = 4, TILE_VECTORS = 2;
#include "vector_of_scalars.hpp"
#include "vector_kernels.hpp"
}  // namespace portable

// The same code in double precision, in which gradients can be checked.
namespace doubles {
using Real = double;
constexpr char NAME[] = "doubles";
constexpr int LANES = 2, TILE_ROWS = 2, TILE_VECTORS = 2;
#include "vector_of_scalars.hpp"
#include "vector_kernels.hpp"
}  // namespace doubles

#ifdef DISCO_NEURAL_X86
DISCO_BEGIN_TARGET("avx2,fma")
namespace avx2 {
using Real = float;
constexpr char NAME[] = "AVX2";
constexpr int LANES = 8, TILE_ROWS = 6, TILE_VECTORS = 2;
struct Vector { __m256 lanes; };
inline Vector all(float value) { return {_mm256_set1_ps(value)}; }
inline Vector load(const float* from) { return {_mm256_loadu_ps(from)}; }
inline Vector load_bits(const uint32_t* from) { return load(reinterpret_cast<const float*>(from)); }
inline void store(float* to, Vector a) { _mm256_storeu_ps(to, a.lanes); }
inline Vector operator+(Vector a, Vector b) { return {_mm256_add_ps(a.lanes, b.lanes)}; }
inline Vector operator-(Vector a, Vector b) { return {_mm256_sub_ps(a.lanes, b.lanes)}; }
inline Vector operator*(Vector a, Vector b) { return {_mm256_mul_ps(a.lanes, b.lanes)}; }
inline Vector operator/(Vector a, Vector b) { return {_mm256_div_ps(a.lanes, b.lanes)}; }
inline Vector fused(Vector a, Vector b, Vector c) {
    return {_mm256_fmadd_ps(a.lanes, b.lanes, c.lanes)};
}
inline Vector lesser(Vector a, Vector b) { return {_mm256_min_ps(a.lanes, b.lanes)}; }
inline Vector greater(Vector a, Vector b) { return {_mm256_max_ps(a.lanes, b.lanes)}; }
inline Vector root(Vector a) { return {_mm256_sqrt_ps(a.lanes)}; }
inline Vector if_positive(Vector test, Vector a) {
    return {_mm256_and_ps(_mm256_cmp_ps(test.lanes, _mm256_setzero_ps(), _CMP_GT_OQ), a.lanes)};
}
inline Vector bits_as_number(Vector a) { return {_mm256_cvtepi32_ps(_mm256_castps_si256(a.lanes))}; }
template <int Bits> inline Vector shifted(Vector a) {
    return {_mm256_castsi256_ps(_mm256_slli_epi32(_mm256_castps_si256(a.lanes), Bits))};
}
#include "vector_bits.hpp"
#include "vector_kernels.hpp"
}  // namespace avx2
DISCO_END_TARGET

DISCO_BEGIN_TARGET("avx512f,avx2,fma")
namespace avx512 {
using Real = float;
constexpr char NAME[] = "AVX-512";
constexpr int LANES = 16, TILE_ROWS = 6, TILE_VECTORS = 4;
struct Vector { __m512 lanes; };
// The forms without a mask make GCC 12 warn of its own uninitialized variable.
constexpr __mmask16 EACH = 0xFFFF;
inline Vector all(float value) { return {_mm512_set1_ps(value)}; }
inline Vector load(const float* from) { return {_mm512_loadu_ps(from)}; }
inline Vector load_bits(const uint32_t* from) { return {_mm512_loadu_ps(from)}; }
inline void store(float* to, Vector a) { _mm512_storeu_ps(to, a.lanes); }
inline Vector operator+(Vector a, Vector b) { return {_mm512_add_ps(a.lanes, b.lanes)}; }
inline Vector operator-(Vector a, Vector b) { return {_mm512_sub_ps(a.lanes, b.lanes)}; }
inline Vector operator*(Vector a, Vector b) { return {_mm512_mul_ps(a.lanes, b.lanes)}; }
inline Vector operator/(Vector a, Vector b) { return {_mm512_div_ps(a.lanes, b.lanes)}; }
inline Vector fused(Vector a, Vector b, Vector c) {
    return {_mm512_fmadd_ps(a.lanes, b.lanes, c.lanes)};
}
inline Vector lesser(Vector a, Vector b) { return {_mm512_maskz_min_ps(EACH, a.lanes, b.lanes)}; }
inline Vector greater(Vector a, Vector b) { return {_mm512_maskz_max_ps(EACH, a.lanes, b.lanes)}; }
inline Vector root(Vector a) { return {_mm512_maskz_sqrt_ps(EACH, a.lanes)}; }
inline Vector if_positive(Vector test, Vector a) {
    const __mmask16 positive = _mm512_cmp_ps_mask(test.lanes, _mm512_setzero_ps(), _CMP_GT_OQ);
    return {_mm512_maskz_mov_ps(positive, a.lanes)};
}
inline Vector bits_as_number(Vector a) {
    return {_mm512_maskz_cvtepi32_ps(EACH, _mm512_castps_si512(a.lanes))};
}
template <int Bits> inline Vector shifted(Vector a) {
    return {_mm512_castsi512_ps(_mm512_maskz_slli_epi32(EACH, _mm512_castps_si512(a.lanes), Bits))};
}
#include "vector_bits.hpp"
#include "vector_kernels.hpp"
}  // namespace avx512
DISCO_END_TARGET

#ifdef _MSC_VER
// Whether the processor has FMA and this feature of leaf 7, and the system saves these registers.
inline bool supports(int feature, unsigned registers) {
    constexpr int FMA_AND_XSAVE = 1 << 12 | 1 << 27;
    int basic[4], extended[4];
    __cpuid(basic, 1);
    __cpuidex(extended, 7, 0);
    return (basic[2] & FMA_AND_XSAVE) == FMA_AND_XSAVE && (extended[1] >> feature & 1) &&
           (_xgetbv(0) & registers) == registers;
}
inline bool has_avx2() { return supports(5, 0x06); }
inline bool has_avx512() { return supports(16, 0xE6); }
#else
inline bool has_avx2() { return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"); }
inline bool has_avx512() { return __builtin_cpu_supports("avx512f"); }
#endif
#endif  // DISCO_NEURAL_X86

#ifdef DISCO_NEURAL_ARM
namespace neon {
using Real = float;
constexpr char NAME[] = "NEON";
constexpr int LANES = 4, TILE_ROWS = 5, TILE_VECTORS = 4;
struct Vector { float32x4_t lanes; };
inline Vector all(float value) { return {vdupq_n_f32(value)}; }
inline Vector load(const float* from) { return {vld1q_f32(from)}; }
inline Vector load_bits(const uint32_t* from) { return {vreinterpretq_f32_u32(vld1q_u32(from))}; }
inline void store(float* to, Vector a) { vst1q_f32(to, a.lanes); }
inline Vector operator+(Vector a, Vector b) { return {vaddq_f32(a.lanes, b.lanes)}; }
inline Vector operator-(Vector a, Vector b) { return {vsubq_f32(a.lanes, b.lanes)}; }
inline Vector operator*(Vector a, Vector b) { return {vmulq_f32(a.lanes, b.lanes)}; }
inline Vector operator/(Vector a, Vector b) { return {vdivq_f32(a.lanes, b.lanes)}; }
inline Vector fused(Vector a, Vector b, Vector c) { return {vfmaq_f32(c.lanes, a.lanes, b.lanes)}; }
inline Vector lesser(Vector a, Vector b) { return {vminq_f32(a.lanes, b.lanes)}; }
inline Vector greater(Vector a, Vector b) { return {vmaxq_f32(a.lanes, b.lanes)}; }
inline Vector root(Vector a) { return {vsqrtq_f32(a.lanes)}; }
inline Vector if_positive(Vector test, Vector a) {
    return {vbslq_f32(vcgtq_f32(test.lanes, vdupq_n_f32(0)), a.lanes, vdupq_n_f32(0))};
}
inline Vector bits_as_number(Vector a) { return {vcvtq_f32_s32(vreinterpretq_s32_f32(a.lanes))}; }
template <int Bits> inline Vector shifted(Vector a) {
    return {vreinterpretq_f32_u32(vshlq_n_u32(vreinterpretq_u32_f32(a.lanes), Bits))};
}
#include "vector_bits.hpp"
#include "vector_kernels.hpp"
}  // namespace neon
#endif

// Those that this processor runs, the fastest first.
inline std::vector<const Kernels<float>*> available_kernels() {
    std::vector<const Kernels<float>*> found;
#ifdef DISCO_NEURAL_X86
    if (has_avx2() && has_avx512()) found.push_back(&avx512::KERNELS);
    if (has_avx2()) found.push_back(&avx2::KERNELS);
#endif
#ifdef DISCO_NEURAL_ARM
    found.push_back(&neon::KERNELS);
#endif
    found.push_back(&portable::KERNELS);
    return found;
}

}  // namespace disco::neural
