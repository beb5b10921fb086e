// The span scorer and its own encoder, for inference. Once built, any number of threads may run it.
#pragma once
#include <optional>
#include <vector>

#include "bilstm.hpp"
#include "span_rows.hpp"

namespace disco::neural {

// Sentences on their way through the network. The caller owns the arrays.
struct Job {
    int n_sentences, n_words;
    const int32_t* lengths;
    const int32_t* features;  // for each word: its own row of the embeddings, then its affixes'
    float *tags, *hints, *spines;

    // What `find_spans` leaves for `label_spans`.
    Buffer<float> table;
    std::vector<int32_t> likely_rows;
    std::vector<float> likely_logits;
    std::vector<int32_t> spans;  // the first and last word of each, within its sentence
    std::vector<ptrdiff_t> span_ends;  // for each sentence
};

class Network {
public:
    struct Shape {
        int embed_width, n_features, width, hidden_width, n_products, n_tags, n_functions, n_parts;
    };
    struct Settings { float lowest_logit, hint_floor; };

    // The embeddings are borrowed. All other weights are copied.
    Network(const Kernels<float>* kernels, Shape shape, Settings settings, const float* embeddings)
        : kernels(*kernels), shape(shape), settings(settings), embeddings(embeddings) {}

    void add_layer(const float* W, const float* U, const float* b) {
        const int n_inputs = directions.empty() ? shape.embed_width : shape.width;
        const int units = shape.width / 2, n_gates = 4 * units;
        for (const ptrdiff_t offset : {0, n_gates})
            directions.push_back({affine(W + offset * n_inputs, b + offset, n_inputs, n_gates),
                                  packed(U + offset * units, units, n_gates)});
    }
    void set_words(const float* W, const float* b) {
        words = affine(W, b, shape.width, shape.n_tags + 2 * shape.n_functions);
    }
    void set_ends(const float* W, const float* b) {
        ends = affine(W, b, shape.width, 2 * shape.hidden_width);
    }
    void set_labels(const float* W, const float* b) {
        labels = affine(W, b, shape.hidden_width, shape.n_parts);
    }
    void set_spines(const float* W, const float* b, int n_outputs) {
        spines = affine(W, b, shape.width, n_outputs);
    }
    void set_spans(const float* width_vectors, const float* W, float b) {
        widths.assign(width_vectors, width_vectors + N_WIDTHS * shape.hidden_width);
        span_weights.assign(W, W + shape.hidden_width);
        span_bias = b;
    }

    // The first layer's input products, once and for all, for the first words of the vocabulary.
    void precompute(const int32_t* features, int n_words) {
        frequent_features.assign(features, features + n_words * shape.n_features);
        const Buffer<float> embedded(size_t(n_words) * shape.embed_width);
        for (int word = 0; word < n_words; ++word)
            embed(features + word * shape.n_features, embedded.data() + word * shape.embed_width);
        for (const int side : {0, 1}) {
            frequent_gates[side] = Buffer<float>(size_t(n_words) * 2 * shape.width);
            directions[side].input.apply(embedded.data(), n_words, frequent_gates[side].data());
        }
    }

    // Fills the tags, the hints and the spines, and lists the spans that may have a node.
    void find_spans(Job& job) const {
        const size_t word_size = 2 * shape.hidden_width;
        job.table = Buffer<float>(job.n_words * word_size + widths.size());
        std::copy(widths.begin(), widths.end(), job.table.data() + job.n_words * word_size);
        const int longest = std::accumulate(job.lengths, job.lengths + job.n_sentences, 0,
                                            [](int a, int b) { return std::max(a, b); });
        const Scratch scratch(shape, std::min(job.n_words, std::max(longest, WORDS_AT_ONCE)));
        for (int first = 0, end = 0, word = 0; first < job.n_sentences; first = end) {
            int size = job.lengths[end++];
            while (end < job.n_sentences && size + job.lengths[end] <= WORDS_AT_ONCE)
                size += job.lengths[end++];
            const Steps steps(job.lengths + first, end - first);
            run_first_layer(job.features + ptrdiff_t(word) * shape.n_features, steps, scratch);
            run_later_layers(steps, scratch);
            ends->apply(scratch.vectors.data(), size, job.table.data() + word * word_size);
            classify_words(job, word, size, scratch);
            if (spines)
                spines->apply(scratch.vectors.data(), size, job.spines + word * spines->bias.size());
            for (int sentence = first; sentence < end; word += job.lengths[sentence++])
                keep_likely_spans(job, word, job.lengths[sentence], scratch);
        }
    }

    // For each span that was found and each part, its probability.
    void label_spans(const Job& job, float* parts) const {
        const int width = shape.hidden_width;
        const ptrdiff_t n_spans = job.likely_logits.size();
        const Buffer<float> hidden(SPANS_AT_ONCE * width);
        for (ptrdiff_t first = 0; first < n_spans; first += SPANS_AT_ONCE) {
            const int size = int(std::min<ptrdiff_t>(SPANS_AT_ONCE, n_spans - first));
            const Rows<float> out = {parts + first * shape.n_parts, shape.n_parts};
            float has_node[SPANS_AT_ONCE];
            std::copy_n(&job.likely_logits[first], size, has_node);
            kernels.scaled_sigmoid(has_node, size, 1);
            const Spans<float> spans = {job.table.data(), width, &job.likely_rows[3 * first], size,
                                        shape.n_products};
            kernels.span_vectors(spans, hidden.data());
            labels->apply(hidden.data(), size, out.data);
            for (int i = 0; i < size; ++i) kernels.scaled_sigmoid(out[i], shape.n_parts, has_node[i]);
        }
    }

private:
    // So many fit the second-level cache beside the weights of a layer.
    static constexpr int WORDS_AT_ONCE = 192, SPANS_AT_ONCE = 96;

    struct Affine {
        Matrix<float> weights;
        std::vector<float> bias;
        void apply(const float* input, int size, float* out) const {
            weights.multiply(View<float>::of(input, size, weights.n_rows), {bias.data(), 0}, out);
        }
    };
    struct Direction { Affine input; Matrix<float> recurrent; };

    struct Scratch {
        Buffer<float> embedded, vectors, output, gates, states, word_logits, span_logits;
        Buffer<int32_t> span_rows;
        Scratch(const Shape& shape, size_t n)
            : embedded(n * shape.embed_width), vectors(n * shape.width), output(n * shape.width),
              gates(n * 2 * shape.width), states(n * shape.width / 2),
              word_logits(n * (shape.n_tags + 2 * shape.n_functions)), span_logits(n),
              span_rows(3 * n) {}
    };

    const Kernels<float>& kernels;
    const Shape shape;
    const Settings settings;
    const float* const embeddings;
    std::vector<Direction> directions;  // two for each layer
    std::optional<Affine> words, ends, labels, spines;
    std::vector<float> widths, span_weights;
    float span_bias = 0;
    std::vector<int32_t> frequent_features;
    Buffer<float> frequent_gates[2];  // for each direction of the first layer

    Matrix<float> packed(const float* W, int n_inputs, int n_outputs) const {
        return Matrix<float>::halved(kernels, View<float>::of(W, n_inputs, n_outputs));
    }
    Affine affine(const float* W, const float* b, int n_inputs, int n_outputs) const {
        return {packed(W, n_inputs, n_outputs), std::vector<float>(b, b + n_outputs)};
    }

    void embed(const int32_t* features, float* out) const {
        const int half = shape.embed_width / 2;
        kernels.sum_rows(embeddings, half, features, 1, out);
        kernels.sum_rows(embeddings, half, features + 1, shape.n_features - 1, out + half);
    }

    // The place of a word among the frequent ones, or -1. Its shape may differ from theirs.
    int frequent_place(const int32_t* features) const {
        const int place = features[0] - 1, size = shape.n_features;
        if (place < 0 || size_t(place) * size >= frequent_features.size()) return -1;
        return std::equal(features, features + size, &frequent_features[place * size]) ? place : -1;
    }

    // Into `scratch.vectors`.
    void run_first_layer(const int32_t* features, const Steps& steps, const Scratch& scratch) const {
        const ptrdiff_t n_gates = 2 * shape.width;
        std::vector<int32_t> places(steps.n_words()), rare;
        for (int word = 0; word < steps.n_words(); ++word, features += shape.n_features) {
            if ((places[word] = frequent_place(features)) >= 0) continue;
            embed(features, scratch.embedded.data() + rare.size() * shape.embed_width);
            rare.push_back(word);
        }
        float* const gates = scratch.gates.data();
        for (const int side : {0, 1}) {
            const Affine& input = directions[side].input;
            input.weights.multiply(int(rare.size()), {scratch.embedded.data(), shape.embed_width},
                                   {input.bias.data(), 0}, {gates, n_gates, rare.data()});
            const Rows<const float> ready = {frequent_gates[side].data(), n_gates, places.data()};
            for (int word = 0; word < steps.n_words(); ++word)
                if (places[word] >= 0) std::copy_n(ready[word], n_gates, gates + word * n_gates);
            recur(kernels, steps, side, directions[side].recurrent, gates, scratch.states.data(),
                  scratch.vectors.data());
        }
    }

    // Each adds to `scratch.vectors`.
    void run_later_layers(const Steps& steps, const Scratch& scratch) const {
        float *const vectors = scratch.vectors.data(), *const gates = scratch.gates.data();
        for (size_t layer = 1; layer < directions.size() / 2; ++layer) {
            for (const int side : {0, 1}) {
                const Direction& direction = directions[2 * layer + side];
                direction.input.apply(vectors, steps.n_words(), gates);
                recur(kernels, steps, side, direction.recurrent, gates, scratch.states.data(),
                      scratch.output.data());
            }
            kernels.add(vectors, scratch.output.data(), ptrdiff_t(steps.n_words()) * shape.width);
        }
    }

    void classify_words(Job& job, ptrdiff_t first, int size, const Scratch& scratch) const {
        const int n_tags = shape.n_tags, n_functions = shape.n_functions;
        const Rows<float> logits = {scratch.word_logits.data(), n_tags + 2 * n_functions};
        words->apply(scratch.vectors.data(), size, logits.data);
        for (int i = 0; i < size; ++i) {
            float* const hints = job.hints + (first + i) * 2 * n_functions;
            kernels.softmax(logits[i], n_tags, job.tags + (first + i) * n_tags);
            for (const int offset : {0, n_functions})
                kernels.softmax(logits[i] + n_tags + offset, n_functions, hints + offset);
        }
        const ptrdiff_t n_hints = 2 * n_functions;
        kernels.floored_log(job.hints + first * n_hints, size * n_hints, settings.hint_floor);
    }

    void keep_likely_spans(Job& job, int start, int length, const Scratch& scratch) const {
        int32_t* const rows = scratch.span_rows.data();
        float* const logits = scratch.span_logits.data();
        for (int last = 0; last < length; ++last) {
            write_span_rows(start, start + last, job.n_words, rows);
            const Spans<float> spans = {job.table.data(), shape.hidden_width, rows, last + 1,
                                        shape.n_products};
            kernels.score_spans(spans, span_weights.data(), logits);
            for (int first = 0; first <= last; ++first) {
                const float logit = logits[first] + span_bias;
                if (!(logit > settings.lowest_logit)) continue;
                job.likely_logits.push_back(logit);
                job.likely_rows.insert(job.likely_rows.end(), rows + 3 * first, rows + 3 * first + 3);
                job.spans.insert(job.spans.end(), {first, last});
            }
        }
        job.span_ends.push_back(job.likely_logits.size());
    }
};

}  // namespace disco::neural
