// Inside and outside for all spans of one width, several start positions to an instruction.
//
// The chart is [label][width][start]. The code is written once for any number of lanes and
// compiled for each instruction set; `widest_kernels` picks one when the module loads.
#pragma once
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "bits.hpp"

#if defined(__GNUC__) && defined(__x86_64__)
#define DISCO_X86 1
#include <immintrin.h>
#endif
#if defined(__GNUC__)
#define DISCO_INLINE inline __attribute__((always_inline))
#else
#define DISCO_INLINE inline
#endif

namespace disco {

constexpr int MAX_LANES = 16;

struct Run { int32_t label, size; };  // so many entries of a list belong to this label

// Each run in turn adds its terms to its label, so a sum stays in registers until it is whole.
struct Term { int32_t source; float weight; };
struct Sums { const Run* runs; const Term* terms; int n_runs; };

// The binary rules whose children are both phrases, or both tags.
struct Pair { int32_t left, right; };
struct Family {
    const Pair* pairs;  // in the order of their right children
    const Run* runs;  // of the pairs with one right child
    const Term* rules;  // from pairs, in the order of their parents
    const int32_t* first_rule;  // of each label, and one more
    int n_pairs, n_runs;
    ptrdiff_t origin, stride;  // a child's label starts at origin + label * stride
};

// All rules with one parent, one phrase and any tag on one side. Their weights are summed over the
// tags of each word beforehand, into a row of the chart.
struct Link { int32_t child, weights; };

struct Step {
    float* inside;
    float* outside;
    const int32_t* offsets;  // of each label
    const int32_t* rows;  // of each width within a label
    int first_label, n_labels, width, n_starts;
    Family families[2];  // two phrases; two tags
    int n_families;
    const Link* links;
    const int32_t* first_link;  // [parent][the tag on the left; on the right], and one more
    Sums upwards, downwards;  // these close a cell under all chains of unary rules
    const float* factors;  // [label][start or end][position]
    int stride;  // from a label's starts to its ends; 0 if there are no factors
    const float* boosts;  // further factors, laid out like the chart; or null
    float* odds;  // scratch: a vector for each label
    float* cell;  // scratch: a vector for each label
    float* passed;  // scratch: a vector for each label
    float* sums;  // scratch: a vector for each pair
    float least;  // a lower posterior is not passed down
    uint64_t* likely_widths;  // [width / 64][label]: a bit for those with a higher posterior
    int32_t* likely;  // scratch: labels
    uint64_t* is_needed;  // scratch: a bit for each pair, which is zero between blocks
    int32_t* needed;  // scratch: pairs
};

#if defined(__GNUC__)
template <int Lanes> struct Vectors {
    typedef float Aligned __attribute__((vector_size(4 * Lanes), may_alias));
    typedef float Loose __attribute__((vector_size(4 * Lanes), may_alias, aligned(4)));
};
#else
template <int Lanes> struct Vectors { typedef float Aligned; typedef float Loose; };
#endif

// Not a function: clang takes a reference that one returns to be aligned, whatever its typedef says.
#define DISCO_AT(values) (*reinterpret_cast<Loose*>(values))

template <class Vector> inline bool any_above(const Vector& values, float least) {
    float lanes[sizeof values / sizeof least];
    std::memcpy(lanes, &values, sizeof values);
    bool found = false;
    for (const float lane : lanes) found |= lane > least;
    return found;
}
#ifdef DISCO_X86
inline bool any_above(const Vectors<4>::Aligned& values, float least) {
    return _mm_movemask_ps(_mm_cmpgt_ps(values, _mm_set1_ps(least)));
}
__attribute__((target("avx"))) inline bool any_above(const Vectors<8>::Aligned& values, float least) {
    return _mm256_movemask_ps(_mm256_cmp_ps(values, _mm256_set1_ps(least), _CMP_GT_OQ));
}
__attribute__((target("avx512f"))) inline bool any_above(const Vectors<16>::Aligned& values, float least) {
    return _mm512_cmp_ps_mask(values, _mm512_set1_ps(least), _CMP_GT_OQ);
}
#endif

template <int Lanes> struct Kernel {
    typedef typename Vectors<Lanes>::Aligned Vector;
    typedef typename Vectors<Lanes>::Loose Loose;

    // Where the children of a block of spans are, within their labels.
    template <int Splits> struct Children {
        int32_t left[Splits], right[Splits];
        DISCO_INLINE Children(const Step& step, int start, int split) {
            for (int i = 0; i < Splits; ++i) {
                left[i] = step.rows[split + i] + start;
                right[i] = step.rows[step.width - split - i] + start + split + i;
            }
        }
    };

    // The last few starts take narrower vectors, whose scratch memory fits the first-level cache.
    template <bool Inside> static DISCO_INLINE void blocks(const Step& step, int start) {
        constexpr int fewest = Lanes > 4 ? Lanes / 2 : 0;
        for (; step.n_starts - start > fewest; start += Lanes)
            Inside ? inside(step, start) : outside(step, start);
        if constexpr (Lanes > 4) Kernel<Lanes / 2>::template blocks<Inside>(step, start);
    }

    // Adds the next `size` terms, whose sources are `stride` apart.
    static DISCO_INLINE void add_terms(
        Vector& total, const Term*& t, int size, float* values, ptrdiff_t stride = Lanes
    ) {
        Vector other = {};
        const Term* const last = t + size;
        for (; t + 1 < last; t += 2) {
            total += t[0].weight * DISCO_AT(values + t[0].source * stride);
            other += t[1].weight * DISCO_AT(values + t[1].source * stride);
        }
        if (t < last) total += t->weight * DISCO_AT(values + t->source * stride), ++t;
        total += other;
    }

    static DISCO_INLINE const Vector* find_odds(const Step& step, int start) {
        Vector* const odds = reinterpret_cast<Vector*>(step.odds);
        for (int label = step.first_label; label < step.n_labels; ++label) {
            odds[label] = Vector{} + 1;
            if (!step.stride) continue;
            float* const row = const_cast<float*>(step.factors) + 2 * label * step.stride + start;
            odds[label] = DISCO_AT(row) * DISCO_AT(row + step.stride + step.width);
        }
        for (int label = step.first_label; step.boosts && label < step.n_labels; ++label) {
            float* const row = const_cast<float*>(step.boosts) + step.rows[step.width] + start;
            odds[label] *= DISCO_AT(row + step.offsets[label]);
        }
        return odds;
    }

    // Where the tag and the phrase of a link are, within their rows.
    static DISCO_INLINE int word_at(const Step& step, int start, int side) {
        return start + (side ? step.width - 1 : 0);
    }
    static DISCO_INLINE int rest_at(const Step& step, int start, int side) {
        return step.rows[step.width - 1] + start + !side;
    }

    static DISCO_INLINE void inside(const Step& step, int start) {
        Vector* const cell = reinterpret_cast<Vector*>(step.cell);
        float* const row = step.inside + step.rows[step.width] + start;
        const Link* link = step.links;
        for (int label = step.first_label; label < step.n_labels; ++label) {
            if (step.width == 1) {
                cell[label] = DISCO_AT(row + step.offsets[label]);
                continue;
            }
            Vector totals[2] = {};
            for (int side = 0; side < 2; ++side) {
                float* const word = step.inside + word_at(step, start, side);
                float* const rest = step.inside + rest_at(step, start, side);
                for (const Link* last = step.links + step.first_link[2 * label + side + 1]; link < last; ++link)
                    totals[side] += DISCO_AT(word + link->weights) * DISCO_AT(rest + link->child);
            }
            cell[label] = totals[0] + totals[1];
        }
        for (int f = 0; f < step.n_families; ++f) {
            const Family family = step.families[f];
            over_splits(step, start, Inward{family, reinterpret_cast<Vector*>(step.sums)});
            const Term* t = family.rules;
            for (int label = step.first_label; label < step.n_labels; ++label) {
                Vector total = cell[label];
                add_terms(total, t, family.first_rule[label + 1] - family.first_rule[label], step.sums);
                cell[label] = total;
            }
        }
        const Vector* const odds = find_odds(step, start);
        for (int label = step.first_label; label < step.n_labels; ++label) cell[label] *= odds[label];
        const Term* t = step.upwards.terms;
        for (const Run* run = step.upwards.runs; run < step.upwards.runs + step.upwards.n_runs; ++run) {
            Vector total = {};
            add_terms(total, t, run->size, step.cell);
            cell[run->label] += odds[run->label] * total;
        }
        // Lanes past the last start have read the next row, and are wiped.
        const int valid = step.n_starts - start;
        for (int label = step.first_label; label < step.n_labels; ++label) {
            float* const values = row + step.offsets[label];
            DISCO_AT(values) = cell[label];
            if (valid < Lanes) DISCO_AT(values + valid) = Vector{};
        }
    }

    static DISCO_INLINE void outside(const Step& step, int start) {
        Vector* const cell = reinterpret_cast<Vector*>(step.cell);
        float* const row = step.outside + step.rows[step.width] + start;
        Vector* const passed = reinterpret_cast<Vector*>(step.passed);
        const Vector* const odds = find_odds(step, start);
        for (int label = step.first_label; label < step.n_labels; ++label) {
            cell[label] = DISCO_AT(row + step.offsets[label]);
            passed[label] = odds[label] * cell[label];
        }
        const Sums unary = step.downwards;
        const Term* term = unary.terms;
        for (const Run* run = unary.runs; run < unary.runs + unary.n_runs; ++run) {
            Vector total = cell[run->label];
            add_terms(total, term, run->size, step.passed);
            cell[run->label] = total;
            passed[run->label] = odds[run->label] * total;
        }
        uint64_t* const likely_widths = step.likely_widths + step.width / 64 * step.n_labels;
        // Most labels are unlikely at all of these starts, and pass nothing down.
        float* const inside = step.inside + (row - step.outside);
        int n_likely = 0;
        for (int first = step.first_label; first < step.n_labels; first += 64) {
            uint64_t bits = 0;
            for (int label = first; label < first + 64 && label < step.n_labels; ++label) {
                const Vector posterior = cell[label] * DISCO_AT(inside + step.offsets[label]);
                bits |= uint64_t{any_above(posterior, step.least)} << (label - first);
                DISCO_AT(row + step.offsets[label]) = cell[label];
            }
            for (; bits; bits &= bits - 1) {
                const int label = step.likely[n_likely++] = first + lowest_bit(bits);
                likely_widths[label] |= uint64_t{1} << step.width % 64;
            }
        }
        for (int f = 0; f < step.n_families; ++f) pass_to_pairs(step, step.families[f], start, n_likely);
        if (step.width > 1) pass_to_links(step, start, n_likely);
    }

    // It needs the `sums` to be zero, and leaves them so.
    static DISCO_INLINE void pass_to_pairs(const Step& step, const Family family, int start, int n_likely) {
        Vector* const above = reinterpret_cast<Vector*>(step.sums);
        for (const int32_t* label = step.likely; label < step.likely + n_likely; ++label) {
            const Vector passed = reinterpret_cast<Vector*>(step.passed)[*label];
            const Term* const last = family.rules + family.first_rule[*label + 1];
            for (const Term* t = family.rules + family.first_rule[*label]; t < last; ++t) {
                above[t->source] += t->weight * passed;
                step.is_needed[t->source >> 6] |= uint64_t{1} << (t->source & 63);
            }
        }
        int32_t* last = step.needed;
        for (int word = 0; word <= family.n_pairs >> 6; ++word)
            for (uint64_t& bits = step.is_needed[word]; bits; bits &= bits - 1)
                *last++ = 64 * word + lowest_bit(bits);
        over_splits(step, start, Outward{family, above, step.needed, last});
        for (const int32_t* pair = step.needed; pair < last; ++pair) above[*pair] = Vector{};
    }

    static DISCO_INLINE void pass_to_links(const Step& step, int start, int n_likely) {
        for (const int32_t* label = step.likely; label < step.likely + n_likely; ++label) {
            const Vector passed = reinterpret_cast<Vector*>(step.passed)[*label];
            const Link* link = step.links + step.first_link[2 * *label];
            for (int side = 0; side < 2; ++side) {
                const int word = word_at(step, start, side), rest = rest_at(step, start, side);
                for (const Link* last = step.links + step.first_link[2 * *label + side + 1]; link < last; ++link) {
                    const Vector weights = DISCO_AT(step.inside + word + link->weights);
                    const Vector child = DISCO_AT(step.inside + rest + link->child);
                    DISCO_AT(step.outside + word + link->weights) += passed * child;
                    DISCO_AT(step.outside + rest + link->child) += passed * weights;
                }
            }
        }
    }

    // Four split points at a time, for which the right child of a run stays in registers.
    template <class Pass> static DISCO_INLINE void over_splits(const Step& step, int start, const Pass pass) {
        const int few = (step.width - 2) % 4 + 1;
        if (few == 1) pass.template run<true>(step, Children<1>(step, start, 1));
        if (few == 2) pass.template run<true>(step, Children<2>(step, start, 1));
        if (few == 3) pass.template run<true>(step, Children<3>(step, start, 1));
        if (few == 4) pass.template run<true>(step, Children<4>(step, start, 1));
        for (int split = 1 + few; split < step.width; split += 4)
            pass.template run<false>(step, Children<4>(step, start, split));
    }

    struct Inward {
        Family family;
        Vector* sums;

        template <bool IsFirst, int Splits>
        DISCO_INLINE void run(const Step& step, const Children<Splits> where) const {
            float* const inside = step.inside + family.origin;
            const Pair* pair = family.pairs;
            Vector* sum = sums;
            for (const Run* run = family.runs; run < family.runs + family.n_runs; ++run) {
                Vector right[Splits];
                for (int i = 0; i < Splits; ++i)
                    right[i] = DISCO_AT(inside + run->label * family.stride + where.right[i]);
                for (const Pair* last = pair + run->size; pair < last; ++pair) {
                    float* const left = inside + pair->left * family.stride;
                    Vector total = DISCO_AT(left + where.left[0]) * right[0];
                    if (!IsFirst) total += *sum;
                    for (int i = 1; i < Splits; ++i) total += DISCO_AT(left + where.left[i]) * right[i];
                    *sum++ = total;
                }
            }
        }
    };

    struct Outward {
        Family family;
        const Vector* above;
        const int32_t *first, *last;  // the needed pairs

        template <bool, int Splits>
        DISCO_INLINE void run(const Step& step, const Children<Splits> where) const {
            for (const int32_t* pair = first; pair < last;) {
                const int32_t label = family.pairs[*pair].right;
                const ptrdiff_t right = family.origin + label * family.stride;
                Vector sibling[Splits], total[Splits] = {};
                for (int i = 0; i < Splits; ++i) sibling[i] = DISCO_AT(step.inside + right + where.right[i]);
                for (; pair < last && family.pairs[*pair].right == label; ++pair) {
                    const ptrdiff_t left = family.origin + family.pairs[*pair].left * family.stride;
                    const Vector weight = above[*pair];
                    for (int i = 0; i < Splits; ++i) {
                        total[i] += weight * DISCO_AT(step.inside + left + where.left[i]);
                        DISCO_AT(step.outside + left + where.left[i]) += weight * sibling[i];
                    }
                }
                for (int i = 0; i < Splits; ++i) DISCO_AT(step.outside + right + where.right[i]) += total[i];
            }
        }
    };

    // From the tags to the links or back. Both have one row each, and those are `stride` apart.
    static DISCO_INLINE void link(float* chart, const Sums sums, int stride, int n) {
        for (int start = 0; start < n; start += Lanes) {
            const Term* t = sums.terms;
            for (const Run* run = sums.runs; run < sums.runs + sums.n_runs; ++run) {
                Vector total = DISCO_AT(chart + start + run->label * stride);
                add_terms(total, t, run->size, chart + start, stride);
                DISCO_AT(chart + start + run->label * stride) = total;
            }
        }
    }
};

struct Kernels {
    int lanes;
    void (*inside)(Step);
    void (*outside)(Step);
    void (*link)(float*, Sums, int, int);
};

// The step is copied, so that the compiler sees that the chart cannot overlap it.
#define DISCO_KERNELS(name, lanes, target)                                                   \
    target static void name##_inside(Step step) { Kernel<lanes>::blocks<true>(Step(step), 0); }    \
    target static void name##_outside(Step step) { Kernel<lanes>::blocks<false>(Step(step), 0); }  \
    target static void name##_link(float* chart, Sums sums, int stride, int n) {             \
        Kernel<lanes>::link(chart, sums, stride, n);                                         \
    }                                                                                        \
    constexpr Kernels name = {lanes, name##_inside, name##_outside, name##_link};

DISCO_KERNELS(portable, sizeof(Kernel<4>::Vector) / sizeof(float), )
#ifdef DISCO_X86
DISCO_KERNELS(avx2, 8, __attribute__((target("avx2,fma"))))
DISCO_KERNELS(avx512, 16, __attribute__((target("avx512f,avx512vl,fma"))))
#endif

inline Kernels widest_kernels([[maybe_unused]] int max_lanes) {
#ifdef DISCO_X86
    if (max_lanes >= 16 && __builtin_cpu_supports("avx512vl")) return avx512;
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
