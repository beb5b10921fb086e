// The three rows that each span sums, in a table with L and R of each word in turn, then the widths.
#pragma once
#include <cstdint>
#include <iterator>

namespace disco::neural {

constexpr int LOWEST_WIDTHS[] = {1, 2, 3, 4, 5, 6, 7, 9, 12, 16, 24, 32};  // of each class
constexpr int N_WIDTHS = int(std::size(LOWEST_WIDTHS));

// Those of the spans that end at the word `last`, in a sentence that begins at `start`.
// Returns the end of what it wrote.
inline int32_t* write_span_rows(int start, int last, int n_words, int32_t* out) {
    int width_class = N_WIDTHS - 1;
    for (int first = start; first <= last; ++first) {
        while (LOWEST_WIDTHS[width_class] > last - first + 1) --width_class;
        *out++ = 2 * first;
        *out++ = 2 * last + 1;
        *out++ = 2 * n_words + width_class;
    }
    return out;
}

}  // namespace disco::neural
