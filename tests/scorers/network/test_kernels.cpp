// Each instruction set of this processor against plain loops. It needs no Python, so that it can be
// cross-compiled: see `make test-kernels` and `make test-arm`.
#include <cstdio>
#include <random>

#include "bilstm.hpp"
#include "instruction_sets.hpp"

using namespace disco::neural;
using Floats = std::vector<float>;
using Doubles = std::vector<double>;

namespace {

std::mt19937 generator(0);
int n_failures = 0;

Floats random_floats(size_t size, float deviation = 1) {
    std::normal_distribution<float> normal(0, deviation);
    Floats values(size);
    for (float& value : values) value = normal(generator);
    return values;
}

template <class Expected>
void expect(const char* what, const Floats& found, const Expected& expected, double tolerance) {
    for (size_t i = 0; i < found.size(); ++i) {
        if (std::abs(found[i] - expected[i]) <= tolerance * (1 + std::abs(expected[i]))) continue;
        std::printf("  %s: entry %zu is %g, not %g\n", what, i, found[i], double(expected[i]));
        ++n_failures;
        return;
    }
}

void test_product(const Kernels<float>& kernels, int height, int depth, int width) {
    const Floats left = random_floats(height * depth), bias = random_floats(width);
    const Floats right = random_floats(depth * width, 0.1f);
    const auto rows = View<float>::of(left.data(), depth, height).transposed();
    const auto weights = View<float>::of(right.data(), width, depth).transposed();
    Doubles expected;
    for (int row = 0; row < height; ++row)
        for (int column = 0; column < width; ++column) {
            expected.push_back(bias[column]);
            for (int k = 0; k < depth; ++k) expected.back() += rows.at(row, k) * weights.at(k, column);
        }
    for (const bool is_halved : {false, true}) {
        const auto matrix = (is_halved ? Matrix<float>::halved : Matrix<float>::exact)(kernels, weights);
        Floats together(height * width), apart(height * width);
        matrix.multiply(rows, {bias.data(), 0}, together.data());
        expect("product", together, expected, is_halved ? 2e-2 : 1e-5);
        for (int row = 0; row < height; ++row) {
            const View<float> one = {left.data() + row, 1, depth, 1, height};
            matrix.multiply(one, {bias.data(), 0}, &apart[row * width]);
        }
        expect("product of single rows", apart, together, 0);
    }
}

void test_functions(const Kernels<float>& kernels, int size) {
    Floats logits = random_floats(size, 4), softmax(size);
    logits[0] = -1000;
    Floats sigmoid = logits;
    kernels.scaled_sigmoid(sigmoid.data(), size, 0.5f);
    kernels.softmax(logits.data(), size, softmax.data());
    Floats logs = softmax;
    kernels.floored_log(logs.data(), size, 1e-3f);
    double total = 0, squares = 0;
    for (const double logit : logits) total += std::exp(logit), squares += logit * logit;
    Doubles expected[3];
    for (const double logit : logits) {
        expected[0].push_back(0.5 / (1 + std::exp(-logit)));
        expected[1].push_back(std::exp(logit) / total);
        expected[2].push_back(std::log(std::exp(logit) / total + 1e-3));
    }
    expect("sigmoid", sigmoid, expected[0], 1e-6);
    expect("softmax", softmax, expected[1], 1e-6);
    expect("logarithm", logs, expected[2], 1e-5);
    expect("sum of squares", {kernels.sum_of_squares(logits.data(), size)}, Doubles{squares}, 1e-6);
}

// The rest is compared with the kernels for doubles, which test_gradients.py holds to the textbook.
template <class Real> std::vector<Real> run_lstm(const Kernels<Real>& kernels, const Floats& given) {
    const int32_t lengths[] = {3, 0, 7, 1, 7};
    constexpr int N = 18, INPUTS = 9, UNITS = 19, GATES = 8 * UNITS;
    const std::vector<Real> values(given.begin(), given.end());
    const Real *W = values.data(), *U = W + INPUTS * GATES, *b = U + UNITS * GATES;
    const Real *input = b + GATES, *d_output = input + N * INPUTS;
    std::vector<Real> gates(N * GATES), states(N * 2 * UNITS), out(d_output - W + N * 2 * UNITS);
    const auto twin = [&](const Real* of) { return out.data() + (of - W); };
    const LayerPass<Real> pass = {
        INPUTS, UNITS, W, U, b, input, gates.data(), states.data(), twin(d_output),
    };
    forward(kernels, pass, lengths, 5);
    backward(kernels, pass, lengths, 5, d_output, {twin(W), twin(U), twin(b), twin(input)});
    return out;
}

template <class Real> std::vector<Real> run_spans(const Kernels<Real>& kernels, const Floats& given) {
    constexpr int WIDTH = 24;
    const int32_t rows[] = {0, 1, 4, 0, 3, 4, 2, 3, 4}, some[] = {2, -1, 0};
    const std::vector<Real> values(given.begin(), given.end());
    const Real *weights = &values[5 * WIDTH], *d_scores = weights + WIDTH;
    const Spans<Real> spans = {values.data(), WIDTH, rows, 3, WIDTH / 3};
    std::vector<Real> out(11 * WIDTH);
    kernels.backprop_spans(spans, weights, d_scores, &out[0], &out[5 * WIDTH]);
    kernels.span_vectors(spans, &out[6 * WIDTH]);
    kernels.sum_rows(spans.table, WIDTH, some, 3, &out[9 * WIDTH]);
    kernels.score_spans(spans, weights, &out[10 * WIDTH]);
    return out;
}

template <class Real> std::vector<Real> run_adam(const Kernels<Real>& kernels, const Floats& given) {
    constexpr int SIZE = 21;
    std::vector<Real> all(given.begin(), given.begin() + 3 * SIZE);
    all.resize(4 * SIZE, Real(0.1));
    const AdamStep step = {0.5f, 0.9f, 0.99f, 0.01f, 1e-8f, 0.1f, 0.999f};
    kernels.adam(step, &all[0], &all[SIZE], &all[2 * SIZE], &all[3 * SIZE], SIZE);
    return all;
}

}  // namespace

int main() {
    for (const Kernels<float>* kernels : available_kernels()) {
        std::printf("%s\n", kernels->name);
        for (const int height : {0, 1, 2, 3, 4, 5, 6, 13})
            for (const int depth : {0, 7, 800})
                for (const int width : {1, 64, 137}) test_product(*kernels, height, depth, width);
        for (const int size : {3, 16, 77}) test_functions(*kernels, size);
        const Floats values = random_floats(6000, 0.4f);
        expect("LSTM", run_lstm(*kernels, values), run_lstm(doubles::KERNELS, values), 1e-5);
        expect("spans", run_spans(*kernels, values), run_spans(doubles::KERNELS, values), 1e-6);
        expect("Adam", run_adam(*kernels, values), run_adam(doubles::KERNELS, values), 1e-6);
    }
    std::printf("%d failures\n", n_failures);
    return n_failures > 0;
}
