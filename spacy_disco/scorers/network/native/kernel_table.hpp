// What the network asks of an instruction set. `instruction_sets.hpp` fills a table for each.
//
// No result depends on how many rows a call has, so a sentence scores alike in any batch.
#pragma once
#include <cstddef>
#include <cstdint>

namespace disco::neural {

// Rows of numbers: all of them in turn, or the `chosen` ones.
template <class Real> struct Rows {
    Real* data;
    ptrdiff_t step;
    const int32_t* chosen = nullptr;

    Real* operator[](ptrdiff_t row) const { return data + (chosen ? chosen[row] : row) * step; }
};

// out = start + left @ right
template <class Real> struct Product {
    int n_rows, depth, n_columns;
    Rows<const Real> left;
    const void* right;  // as `Matrix` packs it
    Rows<const Real> start;  // no data for zero, and a step of 0 for a bias
    Rows<Real> out;
};

// One word in one direction of an LSTM. Its gates are enter, forget, show and new.
template <class Real> struct Cell {
    int units;
    Real* gates;
    const Real* state_before;
    Real* state;
};

// Spans that each join three rows of a table. A span's vector is relu(a + b + c), but for its last
// `n_products` columns, which are a * b + c.
template <class Real> struct Spans {
    const Real* table;
    int width;
    const int32_t* rows;
    ptrdiff_t size;
    int n_products = 0;
};

struct AdamStep {
    float clip;  // a factor for the gradient
    float keep_mean, keep_square, add_square;
    float epsilon, rate;
    float shrink;  // a factor for the weights
};

template <class Real> struct Kernels {
    const char* name;
    int lanes, panel;  // the numbers in a vector, and the columns that are packed together
    void (*multiply)(const Product<Real>&);
    void (*multiply_halves)(const Product<Real>&);
    // Replaces the gates' sums by their values.
    void (*open_gates)(const Cell<Real>&, Real* hidden);
    // Replaces `d_state` by the gradient of the state before.
    void (*backprop_gates)(const Cell<Real>&, const Real* d_hidden, Real* d_state, Real* d_gates);
    // A row of -1 is left out.
    void (*sum_rows)(const Real* table, int width, const int32_t* rows, int n, Real* sum);
    void (*span_vectors)(const Spans<Real>&, Real* out);
    // span_vectors @ weights
    void (*score_spans)(const Spans<Real>&, const Real* weights, Real* scores);
    void (*backprop_spans)(
        const Spans<Real>&, const Real* weights, const Real* d_scores, Real* d_table, Real* d_weights
    );
    void (*add)(Real* target, const Real* values, ptrdiff_t size);
    void (*scaled_sigmoid)(Real* values, int size, Real factor);
    void (*softmax)(const Real* logits, int size, Real* out);
    // log(value + floor), for a positive floor.
    void (*floored_log)(Real* values, ptrdiff_t size, Real floor);
    Real (*sum_of_squares)(const Real* values, ptrdiff_t size);
    // Leaves the gradient zero.
    void (*adam)(
        const AdamStep&, Real* weights, Real* gradient, Real* mean, Real* square, ptrdiff_t size
    );
};

}  // namespace disco::neural
