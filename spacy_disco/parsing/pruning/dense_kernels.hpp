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

struct Term { int32_t target, source; float weight; };  // target += weight * source

// Pairs of children, in runs that have the same label on one side.
struct Run { int32_t label, size; };
struct Partner { int32_t label, pair; };
struct Runs { const Run* runs; const Partner* partners; int n_runs; };
struct Family {
    Runs by_left, by_right;
    const Term* rules;  // in the order of their parents
    const int32_t* first_rule;  // of each label, and one more
    int n_pairs;
};

// The runs with only the needed pairs. Without a branch, since those follow no pattern.
inline Runs needed(const Runs all, const uint8_t* is_needed, Run* runs, Partner* partners) {
    Runs kept = {runs, partners, 0};
    const Partner* partner = all.partners;
    for (const Run* run = all.runs; run < all.runs + all.n_runs; ++run) {
        Partner* const first = partners;
        for (const Partner* last = partner + run->size; partner < last; ++partner) {
            *partners = *partner;
            partners += is_needed[partner->pair];
        }
        runs[kept.n_runs] = {run->label, static_cast<int32_t>(partners - first)};
        kept.n_runs += partners > first;
    }
    return kept;
}

// All rules with one parent, one phrase and any tag on one side. Their weights are summed over the
// tags of each word beforehand, into a row of the chart.
struct Link { int32_t parent, child, weights; };

struct Step {
    float* inside;
    float* outside;
    const int32_t* offsets;  // of each label
    const int32_t* rows;  // of each width within a label
    int first_label, n_labels, width, n_starts;
    Family families[2];  // two phrases; two tags
    int n_families;
    const Link* links[2];  // the tag on the left; on the right
    int n_links[2];
    const Term* unary;  // run in order, these close a cell under all chains of unary rules
    int n_unary;
    const float* factors;  // [label][start or end][position]
    int stride;  // from a label's starts to its ends; 0 if there are no factors
    const float* boosts;  // further factors, laid out like the chart; or null
    float* odds;  // scratch: a vector for each label
    float* cell;  // scratch: a vector for each label
    float* sums;  // scratch: a vector for each pair
    float least;  // a lower posterior is not passed down
    uint8_t* any_likely;  // [width][label]: whether some posterior is higher
    uint8_t* is_likely;  // scratch, by label
    uint8_t* is_needed;  // scratch, by pair
    Run* runs;  // scratch
    Partner* partners;  // scratch
    Link* likely_links;  // scratch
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

    static DISCO_INLINE void inside(const Step& step, int start) {
        Vector* const cell = reinterpret_cast<Vector*>(step.cell);
        Vector* const sums = reinterpret_cast<Vector*>(step.sums);
        float* const row = step.inside + step.rows[step.width] + start;
        for (int label = step.first_label; label < step.n_labels; ++label)
            cell[label] = step.width == 1 ? DISCO_AT(row + step.offsets[label]) : Vector{};
        for (int f = 0; f < step.n_families; ++f) {
            const Family family = step.families[f];
            for (int pair = 0; pair < family.n_pairs; ++pair) sums[pair] = Vector{};
            over_splits<Inward>(step, family, start, sums);
            const Term* t = family.rules;
            for (int label = step.first_label; label < step.n_labels; ++label) {
                Vector totals[2] = {cell[label], {}};
                const Term* const last = family.rules + family.first_rule[label + 1];
                for (; t + 1 < last; t += 2)
                    for (int i = 0; i < 2; ++i) totals[i] += t[i].weight * sums[t[i].source];
                if (t < last) totals[0] += t->weight * sums[t->source], ++t;
                cell[label] = totals[0] + totals[1];
            }
        }
        for (int side = 0; side < 2 && step.width > 1; ++side) {
            float* const word = step.inside + start + (side ? step.width - 1 : 0);
            float* const rest = step.inside + step.rows[step.width - 1] + start + !side;
            for (const Link* l = step.links[side]; l < step.links[side] + step.n_links[side]; ++l)
                cell[l->parent] += DISCO_AT(word + l->weights) * DISCO_AT(rest + l->child);
        }
        const Vector* const odds = find_odds(step, start);
        for (int label = step.first_label; label < step.n_labels; ++label) cell[label] *= odds[label];
        for (const Term* t = step.unary; t < step.unary + step.n_unary; ++t)
            cell[t->target] += t->weight * odds[t->target] * cell[t->source];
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
        Vector* const sums = reinterpret_cast<Vector*>(step.sums);
        float* const row = step.outside + step.rows[step.width] + start;
        for (int label = step.first_label; label < step.n_labels; ++label)
            cell[label] = DISCO_AT(row + step.offsets[label]);
        const Vector* const odds = find_odds(step, start);
        for (int index = step.n_unary - 1; index >= 0; --index) {
            const Term t = step.unary[index];
            cell[t.source] += t.weight * odds[t.target] * cell[t.target];
        }
        // Most labels are unlikely at all of these starts, and pass nothing down.
        const float* const inside = step.inside + (row - step.outside);
        for (int label = step.first_label; label < step.n_labels; ++label) {
            DISCO_AT(row + step.offsets[label]) = cell[label];
            const Vector posterior = cell[label] * DISCO_AT(const_cast<float*>(inside) + step.offsets[label]);
            step.is_likely[label] = largest(posterior) > step.least;
            step.any_likely[step.width * step.n_labels + label] |= step.is_likely[label];
            cell[label] *= odds[label];
        }
        for (int f = 0; f < step.n_families; ++f) {
            Family family = step.families[f];
            for (int pair = 0; pair < family.n_pairs; ++pair) sums[pair] = Vector{};
            std::memset(step.is_needed, 0, family.n_pairs);
            for (int label = step.first_label; label < step.n_labels; ++label) {
                const Vector above = cell[label];
                const Term* t = family.rules + family.first_rule[label];
                const Term* const last = family.rules + family.first_rule[label + step.is_likely[label]];
                for (; t < last; ++t) {
                    sums[t->source] += t->weight * above;
                    step.is_needed[t->source] = true;
                }
            }
            family.by_left = needed(family.by_left, step.is_needed, step.runs, step.partners);
            family.by_right = needed(
                family.by_right, step.is_needed, step.runs + family.n_pairs + 1,
                step.partners + family.n_pairs + 1
            );
            over_splits<Outward>(step, family, start, sums);
        }
        for (int side = 0; side < 2 && step.width > 1; ++side) {
            const int32_t word = start + (side ? step.width - 1 : 0);
            const int32_t rest = step.rows[step.width - 1] + start + !side;
            const Link* link = step.likely_links;
            Link* last = step.likely_links;
            for (const Link* l = step.links[side]; l < step.links[side] + step.n_links[side]; ++l) {
                *last = *l;
                last += step.is_likely[l->parent];
            }
            while (link < last) {
                const int32_t child = link->child;
                const Vector below = DISCO_AT(step.inside + rest + child);
                Vector above = {};
                for (; link < last && link->child == child; ++link) {
                    above += cell[link->parent] * DISCO_AT(step.inside + word + link->weights);
                    DISCO_AT(step.outside + word + link->weights) += cell[link->parent] * below;
                }
                DISCO_AT(step.outside + rest + child) += above;
            }
        }
    }

    static DISCO_INLINE float largest(const Vector& values) {
        if constexpr (sizeof(Vector) == sizeof(float)) {
            return values;
        } else if constexpr (Lanes == 2) {
            return values[0] > values[1] ? values[0] : values[1];
        } else {
            typename Kernel<Lanes / 2>::Vector halves[2];
            std::memcpy(halves, &values, sizeof values);
            return Kernel<Lanes / 2>::largest(halves[0] > halves[1] ? halves[0] : halves[1]);
        }
    }

    // Four split points at a time, for which one child of a run stays in registers.
    template <class Pass>
    static DISCO_INLINE void over_splits(const Step& s, const Family& f, int start, Vector* sums) {
        int split = 1;
        for (; split + 4 <= s.width; split += 4) Pass::run(s, f, Children<4>(s, start, split), sums);
        if (s.width - split == 3) Pass::run(s, f, Children<3>(s, start, split), sums);
        if (s.width - split == 2) Pass::run(s, f, Children<2>(s, start, split), sums);
        if (s.width - split == 1) Pass::run(s, f, Children<1>(s, start, split), sums);
    }

    struct Inward {
        template <int Splits>
        static DISCO_INLINE void run(
            const Step& step, const Family& family, const Children<Splits> where, Vector* sums
        ) {
            const Runs runs = family.by_right;
            const Partner* partner = runs.partners;
            for (const Run* run = runs.runs; run < runs.runs + runs.n_runs; ++run) {
                Vector right[Splits];
                for (int i = 0; i < Splits; ++i)
                    right[i] = DISCO_AT(step.inside + run->label + where.right[i]);
                for (const Partner* last = partner + run->size; partner < last; ++partner) {
                    float* const left = step.inside + partner->label;
                    Vector sum = *sums;
                    for (int i = 0; i < Splits; ++i) sum += DISCO_AT(left + where.left[i]) * right[i];
                    *sums++ = sum;
                }
            }
        }
    };

    struct Outward {
        template <int Splits>
        static DISCO_INLINE void run(
            const Step& step, const Family& family, const Children<Splits> where, Vector* sums
        ) {
            spread<Splits>(step, family.by_left, where.left, where.right, sums);
            spread<Splits>(step, family.by_right, where.right, where.left, sums);
        }
    };

    template <int Splits>
    static DISCO_INLINE void spread(
        const Step& step, const Runs runs, const int32_t* own, const int32_t* other, Vector* sums
    ) {
        const Partner* partner = runs.partners;
        for (const Run* run = runs.runs; run < runs.runs + runs.n_runs; ++run) {
            Vector total[Splits] = {};
            for (const Partner* last = partner + run->size; partner < last; ++partner) {
                float* const sibling = step.inside + partner->label;
                const Vector above = sums[partner->pair];
                for (int i = 0; i < Splits; ++i) total[i] += above * DISCO_AT(sibling + other[i]);
            }
            for (int i = 0; i < Splits; ++i) DISCO_AT(step.outside + run->label + own[i]) += total[i];
        }
    }

    // Run terms whose ends are offsets of rows, from the tags to the links or back.
    static DISCO_INLINE void link(float* chart, const Term* terms, int n_terms, int n, bool back) {
        for (int start = 0; start < n; start += Lanes)
            for (const Term* t = terms; t < terms + n_terms; ++t)
                DISCO_AT(chart + start + (back ? t->source : t->target)) +=
                    t->weight * DISCO_AT(chart + start + (back ? t->target : t->source));
    }
};

struct Kernels {
    int lanes;
    void (*inside)(Step);
    void (*outside)(Step);
    void (*link)(float*, const Term*, int, int, bool);
};

// The step is copied, so that the compiler sees that the chart cannot overlap it.
#define DISCO_KERNELS(name, lanes, target)                                                   \
    target static void name##_inside(Step step) { Kernel<lanes>::blocks<true>(Step(step), 0); }    \
    target static void name##_outside(Step step) { Kernel<lanes>::blocks<false>(Step(step), 0); }  \
    target static void name##_link(float* chart, const Term* t, int size, int n, bool back) { \
        Kernel<lanes>::link(chart, t, size, n, back);                                        \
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
