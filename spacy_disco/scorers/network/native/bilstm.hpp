// A bidirectional LSTM over a batch of sentences, whose words stay in their order.
//
// A time step is one product over the sentences that are still running.
#pragma once
#include <numeric>
#include <vector>

#include "matrix.hpp"

namespace disco::neural {

// The words of each time step, longest sentence first, so that a sentence keeps its rank.
class Steps {
public:
    Steps(const int32_t* lengths, int n_sentences) {
        std::vector<int32_t> ends(n_sentences), order(n_sentences);
        std::partial_sum(lengths, lengths + n_sentences, ends.begin());
        std::iota(order.begin(), order.end(), 0);
        std::sort(order.begin(), order.end(), [&](int a, int b) {
            return lengths[a] != lengths[b] ? lengths[a] > lengths[b] : a < b;
        });
        for (int time = 0; n_sentences && time < lengths[order[0]]; ++time) {
            for (const int sentence : order) {
                if (time >= lengths[sentence]) break;
                rows[0].push_back(ends[sentence] - lengths[sentence] + time);
                rows[1].push_back(ends[sentence] - 1 - time);
            }
            starts.push_back(int(rows[0].size()));
        }
    }
    int size() const { return int(starts.size()) - 1; }
    int n_words() const { return starts.back(); }
    int n_running(int time) const { return starts[time + 1] - starts[time]; }
    const int32_t* words(int direction, int time) const { return &rows[direction][starts[time]]; }

private:
    std::vector<int32_t> rows[2];
    std::vector<int> starts = {0};
};

// One direction. The `gates` come with the input's share of their sums, and leave with their values.
template <class Real>
void recur(
    const Kernels<Real>& kernels, const Steps& steps, int direction, const Matrix<Real>& recurrent,
    Real* gates, Real* states, Real* output
) {
    const int units = recurrent.n_rows;
    const std::vector<Real> zeros(units);
    for (int time = 0; time < steps.size(); ++time) {
        const int32_t* const now = steps.words(direction, time);
        const int32_t* const before = time ? steps.words(direction, time - 1) : nullptr;
        const Rows<Real> sums = {gates, 4 * units, now}, state = {states, units, now};
        const Rows<Real> state_before = {states, units, before};
        const Rows<Real> hidden = {output + direction * units, 2 * units, now};
        const int size = steps.n_running(time);
        if (time)
            recurrent.multiply(size, {hidden.data, 2 * units, before}, {gates, 4 * units, now}, sums);
        for (int i = 0; i < size; ++i) {
            const Real* const earlier = time ? state_before[i] : zeros.data();
            kernels.open_gates({units, sums[i], earlier, state[i]}, hidden[i]);
        }
    }
}

// A layer in training. All but the input and the output have the direction as their first axis.
template <class Real> struct LayerPass {
    int n_inputs, units;
    const Real *W, *U, *b, *input;
    Real *gates, *states, *output;
};

template <class Real> struct LayerGradients { Real *W, *U, *b, *input; };

template <class Real>
void forward(
    const Kernels<Real>& kernels, const LayerPass<Real>& pass, const int32_t* lengths, int n_sentences
) {
    const Steps steps(lengths, n_sentences);
    const int n = steps.n_words(), units = pass.units, n_gates = 4 * units;
    for (ptrdiff_t direction = 0; direction < 2; ++direction) {
        const auto W = View<Real>::of(pass.W + direction * pass.n_inputs * n_gates, pass.n_inputs, n_gates);
        const auto U = View<Real>::of(pass.U + direction * units * n_gates, units, n_gates);
        Real* const gates = pass.gates + direction * n * n_gates;
        const auto input = View<Real>::of(pass.input, n, pass.n_inputs);
        multiply(kernels, input, W, pass.b + direction * n_gates, gates);
        recur(kernels, steps, int(direction), Matrix<Real>::exact(kernels, U), gates,
              pass.states + direction * n * units, pass.output);
    }
}

// Back through time in one direction: fills `d_gates`, and `previous` with what each word was fed.
template <class Real>
void recur_backward(
    const Kernels<Real>& kernels, const Steps& steps, int direction, const LayerPass<Real>& pass,
    const Real* d_output, Real* d_gates, Real* previous
) {
    const int units = pass.units, n_gates = 4 * units;
    const ptrdiff_t n = steps.n_words(), n_sentences = steps.size() ? steps.n_running(0) : 0;
    const auto U = View<Real>::of(pass.U + ptrdiff_t(direction) * units * n_gates, units, n_gates);
    const auto recurrent = Matrix<Real>::exact(kernels, U.transposed());
    const Rows<Real> gates = {pass.gates + direction * n * n_gates, n_gates};
    const Rows<Real> states = {pass.states + direction * n * units, units};
    const Rows<const Real> hidden = {pass.output + direction * units, 2 * units};
    const Rows<const Real> d_shown = {d_output + direction * units, 2 * units};
    // What flows back from the next step, by the rank of the sentence.
    std::vector<Real> zeros(units), carried(2 * n_sentences * units);
    const Rows<Real> d_hidden = {carried.data(), units}, d_state = {d_hidden[n_sentences], units};
    for (int time = steps.size() - 1; time >= 0; --time) {
        const int32_t* const now = steps.words(direction, time);
        const int32_t* const before = time ? steps.words(direction, time - 1) : nullptr;
        const int size = steps.n_running(time);
        for (int i = 0; i < size; ++i) {
            const ptrdiff_t word = now[i];
            const Real* const earlier = time ? states[before[i]] : zeros.data();
            kernels.add(d_hidden[i], d_shown[word], units);
            kernels.backprop_gates({units, gates[word], earlier, states[word]}, d_hidden[i],
                                   d_state[i], d_gates + word * n_gates);
            std::copy_n(time ? hidden[before[i]] : zeros.data(), units, previous + word * units);
        }
        if (time) recurrent.multiply(size, {d_gates, n_gates, now}, {}, d_hidden);
    }
}

template <class Real>
void backward(
    const Kernels<Real>& kernels, const LayerPass<Real>& pass, const int32_t* lengths, int n_sentences,
    const Real* d_output, const LayerGradients<Real>& d
) {
    const Steps steps(lengths, n_sentences);
    const int n = steps.n_words(), n_inputs = pass.n_inputs, units = pass.units, n_gates = 4 * units;
    const Buffer<Real> d_gates(size_t(n) * n_gates), previous(size_t(n) * units);
    const std::vector<Real> ones(n, 1);
    for (int direction = 0; direction < 2; ++direction) {
        recur_backward(kernels, steps, direction, pass, d_output, d_gates.data(), previous.data());
        const ptrdiff_t offset = direction * n_gates;
        const auto d_sums = View<Real>::of(d_gates.data(), n, n_gates);
        const auto packed = Matrix<Real>::exact(kernels, d_sums);
        packed.multiply(View<Real>::of(pass.input, n, n_inputs).transposed(), {}, d.W + offset * n_inputs);
        packed.multiply(View<Real>::of(previous.data(), n, units).transposed(), {}, d.U + offset * units);
        packed.multiply(View<Real>::of(ones.data(), 1, n), {}, d.b + offset);
        const auto W = View<Real>::of(pass.W + offset * n_inputs, n_inputs, n_gates);
        const Rows<const Real> so_far = {direction ? d.input : nullptr, n_inputs};
        Matrix<Real>::exact(kernels, W.transposed()).multiply(d_sums, so_far, d.input);
    }
}

}  // namespace disco::neural
