// Inside and outside for all spans of one width, several start positions to an instruction.
//
// The chart is [label][width][start]. The code is written once for any number of lanes and
// compiled for each instruction set; `widest_kernels` picks one when the module loads.
#pragma once
#include <cstddef>
#include <cstdint>
#include <cstring>

#if defined(__GNUC__) && defined(__x86_64__)
#define DISCO_X86 1
#include <xmmintrin.h>
#endif
#if defined(__GNUC__)
#define DISCO_INLINE inline __attribute__((always_inline))
#else
#define DISCO_INLINE inline
#endif

namespace disco {

constexpr int MAX_LANES = 16;

struct Pair { int32_t left, right; };  // offsets of two labels in the chart
struct Term { int32_t target, source; float weight; };  // target += weight * source

// Some pairs of children with the rules over them, and the widths that the left child can have.
struct Family {
    const Pair* pairs;
    const Term* rules;  // from a pair to a parent
    int n_pairs, n_rules, first_split, last_split;
};

struct Step {
    float* inside;
    float* outside;
    const int32_t* rows;  // the offset of each width within a label
    size_t label_stride;
    int first_label, n_labels, width, n_starts;
    const Family* families;
    int n_families;
    const Term* unary;  // run in order, these close a cell under all chains of unary rules
    int n_unary;
    float* cell;  // scratch: a vector for each label
    float* sums;  // scratch: a vector for each pair
};

#if defined(__GNUC__)
template <int Lanes> struct Vectors {
    typedef float Aligned __attribute__((vector_size(4 * Lanes), may_alias));
    typedef float Loose __attribute__((vector_size(4 * Lanes), may_alias, aligned(4)));
};
#else
template <int Lanes> struct Vectors { typedef float Aligned; typedef float Loose; };
#endif

template <int Lanes> struct Kernel {
    typedef typename Vectors<Lanes>::Aligned Vector;
    typedef typename Vectors<Lanes>::Loose Loose;

    static DISCO_INLINE Loose& at(float* values) { return *reinterpret_cast<Loose*>(values); }

    static DISCO_INLINE void inside(const Step& step) {
        Vector* cell = reinterpret_cast<Vector*>(step.cell);
        Vector* sums = reinterpret_cast<Vector*>(step.sums);
        for (int start = 0; start < step.n_starts; start += Lanes) {
            float* row = step.inside + step.rows[step.width] + start;
            for (int label = step.first_label; label < step.n_labels; ++label)
                cell[label] = step.width == 1 ? at(row + label * step.label_stride) : Vector{};
            for (int f = 0; f < step.n_families; ++f) {
                const Family family = step.families[f];
                sum_over_splits(step, family, start, sums);
                for (const Term* t = family.rules; t < family.rules + family.n_rules; ++t)
                    cell[t->target] += t->weight * sums[t->source];
            }
            for (const Term* t = step.unary; t < step.unary + step.n_unary; ++t)
                cell[t->target] += t->weight * cell[t->source];
            // Lanes past the last start have read the next row, and are wiped.
            const int valid = step.n_starts - start;
            for (int label = step.first_label; label < step.n_labels; ++label) {
                float* values = row + label * step.label_stride;
                at(values) = cell[label];
                if (valid < Lanes) at(values + valid) = Vector{};
            }
        }
    }

    // Four pairs at a time, so that an addition need not wait for the one before it.
    static DISCO_INLINE void sum_over_splits(
        const Step& step, const Family& family, int start, Vector* sums
    ) {
        for (int p = 0; p < family.n_pairs; p += 4) {
            const Pair* pairs = family.pairs + p;
            Vector sum[4] = {};
            for (int split = family.first_split; split <= family.last_split; ++split) {
                float* left = step.inside + step.rows[split] + start;
                float* right = step.inside + step.rows[step.width - split] + start + split;
                for (int i = 0; i < 4; ++i)
                    sum[i] += at(left + pairs[i].left) * at(right + pairs[i].right);
            }
            for (int i = 0; i < 4; ++i) sums[p + i] = sum[i];
        }
    }

    static DISCO_INLINE void outside(const Step& step) {
        Vector* cell = reinterpret_cast<Vector*>(step.cell);
        Vector* sums = reinterpret_cast<Vector*>(step.sums);
        for (int start = 0; start < step.n_starts; start += Lanes) {
            float* row = step.outside + step.rows[step.width] + start;
            for (int label = step.first_label; label < step.n_labels; ++label)
                cell[label] = at(row + label * step.label_stride);
            for (const Term* t = step.unary + step.n_unary; t-- > step.unary;)
                cell[t->source] += t->weight * cell[t->target];
            for (int label = step.first_label; label < step.n_labels; ++label)
                at(row + label * step.label_stride) = cell[label];
            for (int f = 0; f < step.n_families; ++f) {
                const Family family = step.families[f];
                for (int p = 0; p < family.n_pairs; ++p) sums[p] = Vector{};
                for (const Term* t = family.rules; t < family.rules + family.n_rules; ++t)
                    sums[t->source] += t->weight * cell[t->target];
                spread_over_splits(step, family, start, sums);
            }
        }
    }

    static DISCO_INLINE void spread_over_splits(
        const Step& step, const Family& family, int start, const Vector* sums
    ) {
        float* const inside = step.inside;
        float* const outside = step.outside;
        for (int split = family.first_split; split <= family.last_split; ++split) {
            const size_t left = step.rows[split] + start;
            const size_t right = step.rows[step.width - split] + start + split;
            for (int p = 0; p < family.n_pairs; ++p) {
                const Pair pair = family.pairs[p];
                const Vector sum = sums[p];
                at(outside + left + pair.left) += sum * at(inside + right + pair.right);
                at(outside + right + pair.right) += sum * at(inside + left + pair.left);
            }
        }
    }
};

struct Kernels {
    int lanes;
    void (*inside)(const Step&);
    void (*outside)(const Step&);
};

#define DISCO_KERNELS(name, lanes, attributes)                                             \
    attributes static void name##_inside(const Step& s) { Kernel<lanes>::inside(s); }      \
    attributes static void name##_outside(const Step& s) { Kernel<lanes>::outside(s); }    \
    constexpr Kernels name = {lanes, name##_inside, name##_outside};

DISCO_KERNELS(portable, sizeof(Kernel<4>::Vector) / sizeof(float), )
#ifdef DISCO_X86
DISCO_KERNELS(avx2, 8, __attribute__((target("avx2,fma"))))
DISCO_KERNELS(avx512, 16, __attribute__((target("avx512f"))))
#endif

inline Kernels widest_kernels([[maybe_unused]] int max_lanes) {
#ifdef DISCO_X86
    if (max_lanes >= 16 && __builtin_cpu_supports("avx512f")) return avx512;
    if (max_lanes >= 8 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return avx2;
#endif
    return portable;
}

// Subnormal numbers cost x86 a hundred cycles each, and no threshold is near them.
#ifdef DISCO_X86
inline unsigned flush_subnormals() {
    const unsigned before = _mm_getcsr();
    _mm_setcsr(before | 0x8040);
    return before;
}
inline void restore_subnormals(unsigned before) { _mm_setcsr(before); }
#else
inline unsigned flush_subnormals() { return 0; }
inline void restore_subnormals(unsigned) {}
#endif

}  // namespace disco
