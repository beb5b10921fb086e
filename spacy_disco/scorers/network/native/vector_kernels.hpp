// The kernels of `kernel_table.hpp`, written once for any `Vector`. Included in each namespace.

#include "vector_products.hpp"

// The lanes of a row from some offset on. Only the `Last` may be fewer than a vector's.
struct Full {
    ptrdiff_t offset;
    Vector get(const Real* row, Real = 0) const { return load(row + offset); }
    void put(Real* row, Vector value) const { store(row + offset, value); }
};

struct Last {
    ptrdiff_t offset, size;
    Vector get(const Real* row, Real filling = 0) const {
        Real lanes[LANES];
        store(lanes, all(filling));
        std::memcpy(lanes, row + offset, size * sizeof(Real));
        return load(lanes);
    }
    void put(Real* row, Vector value) const {
        Real lanes[LANES];
        store(lanes, value);
        std::memcpy(row + offset, lanes, size * sizeof(Real));
    }
};

template <class Function> inline void along(ptrdiff_t size, Function function) {
    ptrdiff_t offset = 0;
    for (; offset + LANES <= size; offset += LANES) function(Full{offset});
    if (offset < size) function(Last{offset, size - offset});
}

inline Real total(Vector vector) {
    Real lanes[LANES];
    store(lanes, vector);
    DISCO_UNROLL for (int half = LANES / 2; half; half /= 2)
        DISCO_UNROLL for (int i = 0; i < half; ++i) lanes[i] += lanes[i + half];
    return lanes[0];
}

// Clipped so that not even a product of two is subnormal, which would be slow.
inline Vector exponential(Vector x) { return unchecked_exp(lesser(all(40), greater(all(-40), x))); }
inline Vector gate(Vector x) { return all(1) / (all(1) + exponential(x * all(-2))); }
inline Vector squash(Vector x) { return fused(gate(x), all(2), all(-1)); }  // tanh

inline void open_gates(const Cell<Real>& cell, Real* hidden) {
    const int units = cell.units;
    Real *const enter = cell.gates, *const forget = enter + units;
    Real *const show = forget + units, *const fresh = show + units;
    // In short loops, of which the processor can overlap several rounds.
    along(3 * units, [&](auto at) { at.put(enter, gate(at.get(enter))); });
    along(units, [&](auto at) {
        const Vector value = squash(at.get(fresh));
        at.put(fresh, value);
        at.put(cell.state, fused(at.get(enter), value, at.get(forget) * at.get(cell.state_before)));
    });
    along(units, [&](auto at) { at.put(hidden, at.get(show) * squash(at.get(cell.state))); });
}

inline void backprop_gates(
    const Cell<Real>& cell, const Real* d_hidden, Real* d_state, Real* d_gates
) {
    const int units = cell.units;
    along(units, [&](auto at) {
        const Vector one = all(1), two = all(2), squashed = squash(at.get(cell.state));
        const Vector enter = at.get(cell.gates), forget = at.get(cell.gates + units);
        const Vector show = at.get(cell.gates + 2 * units), fresh = at.get(cell.gates + 3 * units);
        const Vector shown = at.get(d_hidden) * show;
        const Vector here = fused(shown, one - squashed * squashed, at.get(d_state));
        const Vector entered = here * enter, kept = here * forget;
        at.put(d_gates, two * entered * fresh * (one - enter));
        at.put(d_gates + units, two * kept * at.get(cell.state_before) * (one - forget));
        at.put(d_gates + 2 * units, two * shown * squashed * (one - show));
        at.put(d_gates + 3 * units, entered * (one - fresh * fresh));
        at.put(d_state, kept);
    });
}

inline void add(Real* target, const Real* values, ptrdiff_t size) {
    along(size, [&](auto at) { at.put(target, at.get(target) + at.get(values)); });
}

inline void sum_rows(const Real* table, int width, const int32_t* rows, int n, Real* sum) {
    std::fill_n(sum, width, Real(0));
    for (int i = 0; i < n; ++i)
        if (rows[i] >= 0) add(sum, table + ptrdiff_t(rows[i]) * width, width);
}

struct SpanRows {
    ptrdiff_t first, last, width;
    SpanRows(const Spans<Real>& spans, ptrdiff_t span)
        : first(ptrdiff_t(spans.rows[3 * span]) * spans.width),
          last(ptrdiff_t(spans.rows[3 * span + 1]) * spans.width),
          width(ptrdiff_t(spans.rows[3 * span + 2]) * spans.width) {}
    template <class At> Vector hidden(const Real* table, At at) const {
        return greater(all(0), at.get(table + first) + at.get(table + last) + at.get(table + width));
    }
    template <class At> Vector product(const Real* table, At at) const {
        return fused(at.get(table + first), at.get(table + last), at.get(table + width));
    }
};

inline void span_vectors(const Spans<Real>& spans, Real* out) {
    const Real* const table = spans.table;
    const int n_sums = spans.width - spans.n_products;
    for (ptrdiff_t span = 0; span < spans.size; ++span, out += spans.width) {
        const SpanRows rows(spans, span);
        along(n_sums, [&](auto at) { at.put(out, rows.hidden(table, at)); });
        along(spans.n_products,
              [&](auto at) { at.put(out + n_sums, rows.product(table + n_sums, at)); });
    }
}

inline void score_spans(const Spans<Real>& spans, const Real* weights, Real* scores) {
    const int n_sums = spans.width - spans.n_products;
    for (ptrdiff_t span = 0; span < spans.size; ++span) {
        const SpanRows rows(spans, span);
        Vector sums = all(0), products = all(0);
        along(n_sums, [&](auto at) {
            sums = fused(rows.hidden(spans.table, at), at.get(weights), sums);
        });
        along(spans.n_products, [&](auto at) {
            const Vector product = rows.product(spans.table + n_sums, at);
            products = fused(product, at.get(weights + n_sums), products);
        });
        scores[span] = total(sums + products);
    }
}

inline void backprop_spans(
    const Spans<Real>& spans, const Real* weights, const Real* d_scores, Real* d_table,
    Real* d_weights
) {
    const int n_sums = spans.width - spans.n_products;
    const Real* const factors = spans.table + n_sums;
    for (ptrdiff_t span = 0; span < spans.size; ++span) {
        const SpanRows rows(spans, span);
        const Vector d_score = all(d_scores[span]);
        along(n_sums, [&](auto at) {
            const Vector hidden = rows.hidden(spans.table, at);
            const Vector d_hidden = if_positive(hidden, d_score * at.get(weights));
            at.put(d_weights, fused(hidden, d_score, at.get(d_weights)));
            for (Real* row : {d_table + rows.first, d_table + rows.last, d_table + rows.width})
                at.put(row, at.get(row) + d_hidden);
        });
        along(spans.n_products, [&](auto at) {
            const Vector d_product = d_score * at.get(weights + n_sums);
            const auto add_to = [&](Real* row, Vector a, Vector b) {
                at.put(row + n_sums, fused(a, b, at.get(row + n_sums)));
            };
            add_to(d_weights, rows.product(factors, at), d_score);
            add_to(d_table + rows.first, at.get(factors + rows.last), d_product);
            add_to(d_table + rows.last, at.get(factors + rows.first), d_product);
            add_to(d_table + rows.width, all(1), d_product);
        });
    }
}

inline void scaled_sigmoid(Real* values, int size, Real factor) {
    along(size, [&](auto at) {
        at.put(values, all(factor) / (all(1) + exponential(all(0) - at.get(values))));
    });
}

inline void softmax(const Real* logits, int size, Real* out) {
    if (size == 0) return;
    Real highest = logits[0];
    for (int i = 1; i < size; ++i) highest = std::max(highest, logits[i]);
    Vector sum = all(0);
    along(size, [&](auto at) {
        const Vector value = exponential(at.get(logits, -INFINITY) - all(highest));
        at.put(out, value);
        sum = sum + value;
    });
    const Real factor = 1 / total(sum);
    along(size, [&](auto at) { at.put(out, at.get(out) * all(factor)); });
}

inline void floored_log(Real* values, ptrdiff_t size, Real floor) {
    along(size, [&](auto at) { at.put(values, logarithm(at.get(values) + all(floor))); });
}

inline Real sum_of_squares(const Real* values, ptrdiff_t size) {
    Vector sum = all(0);
    along(size, [&](auto at) { sum = fused(at.get(values), at.get(values), sum); });
    return total(sum);
}

inline void adam(
    const AdamStep& given, Real* weights, Real* gradient, Real* means, Real* squares, ptrdiff_t size
) {
    const AdamStep step = given;  // a copy, which the stores cannot overlap
    along(size, [&](auto at) {
        // The moments of a dead unit would decay into subnormal numbers.
        const Vector slope = fused(at.get(gradient), all(step.clip), all(Real(1e-16)));
        const Vector mean = fused(at.get(means) - slope, all(step.keep_mean), slope);
        const Vector square =
            fused(at.get(squares), all(step.keep_square), slope * slope * all(step.add_square));
        const Vector change = all(step.rate) * mean / (root(square) + all(step.epsilon));
        at.put(weights, (at.get(weights) - change) * all(step.shrink));
        at.put(means, mean);
        at.put(squares, square);
        at.put(gradient, all(0));
    });
}

constexpr Kernels<Real> KERNELS = {
    NAME, LANES, PANEL, multiply<WholeWeights>, multiply<HalfWeights>, open_gates, backprop_gates,
    sum_rows, span_vectors, score_spans, backprop_spans, add, scaled_sigmoid, softmax, floored_log,
    sum_of_squares, adam,
};
