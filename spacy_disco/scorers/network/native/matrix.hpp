// The right side of a product, packed in the order in which a kernel reads it.
#pragma once
#include <algorithm>
#include <cstring>
#include <memory>

#include "kernel_table.hpp"

namespace disco::neural {

// Memory that starts on a cache line and is not cleared.
template <class T> class Buffer {
public:
    Buffer() : Buffer(0) {}
    explicit Buffer(size_t size) : memory(new char[size * sizeof(T) + LINE]) {}
    T* data() const {
        return reinterpret_cast<T*>(memory.get() + (LINE - uintptr_t(memory.get()) % LINE));
    }

private:
    static constexpr size_t LINE = 64;
    std::unique_ptr<char[]> memory;
};

template <class Real> struct View {
    const Real* data;
    int n_rows, n_columns;
    ptrdiff_t row_step, column_step;

    static View of(const Real* data, int n_rows, int n_columns) {
        return {data, n_rows, n_columns, n_columns, 1};
    }
    View transposed() const { return {data, n_columns, n_rows, column_step, row_step}; }
    Real at(int row, int column) const { return data[row * row_step + column * column_step]; }
};

// Two weights in 32 bits, each with the 8 digits of a bfloat16. The second needs a shift. The first
// is read as it stands, so it is rounded to be nearest with the second's bits behind it.
inline uint32_t pair_of_halves(float first, float second) {
    constexpr uint32_t SIGN = 0x80000000, HALF = 0x8000;
    uint32_t high, low;
    std::memcpy(&high, &first, sizeof high);
    std::memcpy(&low, &second, sizeof low);
    low = (low + HALF) >> 16;
    const uint32_t magnitude = std::max((high & ~SIGN) + HALF, low) - low;
    return (high & SIGN) | (magnitude & 0x7FFF0000) | low;
}

// The layout is [panel][row][column of the panel], with zeros to fill the last panel.
template <class Real> class Matrix {
public:
    int n_rows, n_columns;

    static Matrix exact(const Kernels<Real>& kernels, const View<Real>& view) {
        const int panel = kernels.panel;
        Matrix matrix(view, kernels.multiply, panel, panel * sizeof(Real));
        Real* out = reinterpret_cast<Real*>(matrix.panels.data());
        for (int first = 0; first < view.n_columns; first += panel) {
            const int width = std::min(panel, view.n_columns - first);
            const size_t size = size_t(panel) * view.n_rows;
            if (width < panel) std::fill_n(out, size, Real(0));
            copy_columns(view, first, width, {out, panel});
            out += size;
        }
        return matrix;
    }

    // Half the memory to read, which is what a single sentence waits for.
    static Matrix halved(const Kernels<Real>& kernels, const View<Real>& view) {
        const int panel = kernels.panel, lanes = kernels.lanes;
        Matrix matrix(view, kernels.multiply_halves, panel, panel / 2 * sizeof(uint32_t));
        uint32_t* out = reinterpret_cast<uint32_t*>(matrix.panels.data());
        const auto at = [&](int row, int column) {
            return column < view.n_columns ? float(view.at(row, column)) : 0.0f;
        };
        for (int first = 0; first < view.n_columns; first += panel)
            for (int row = 0; row < view.n_rows; ++row)
                for (int pair = first; pair < first + panel; pair += 2 * lanes)
                    for (int column = pair; column < pair + lanes; ++column)
                        *out++ = pair_of_halves(at(row, column), at(row, column + lanes));
        return matrix;
    }

    // out = start + left @ this
    void multiply(int size, Rows<const Real> left, Rows<const Real> start, Rows<Real> out) const {
        kernel({size, n_rows, n_columns, left, panels.data(), start, out});
    }
    void multiply(const View<Real>& left, Rows<const Real> start, Real* out) const {
        const int size = left.n_rows;
        if (left.column_step == 1)
            return multiply(size, {left.data, left.row_step}, start, {out, n_columns});
        const Buffer<Real> copy(size_t(size) * n_rows);
        copy_columns(left, 0, n_rows, {copy.data(), n_rows});
        multiply(size, {copy.data(), n_rows}, start, {out, n_columns});
    }

private:
    using Kernel = void (*)(const Product<Real>&);
    Kernel kernel;
    Buffer<char> panels;

    Matrix(const View<Real>& view, Kernel kernel, int panel, size_t bytes_a_row)
        : n_rows(view.n_rows), n_columns(view.n_columns), kernel(kernel),
          panels(bytes_a_row * n_rows * ((n_columns + panel - 1) / panel)) {}

    static void copy_columns(const View<Real>& view, int first, int width, Rows<Real> out) {
        if (view.column_step == 1) {
            for (int row = 0; row < view.n_rows; ++row)
                std::copy_n(view.data + row * view.row_step + first, width, out[row]);
            return;
        }
        // A few rows at a time, so that the lines of both sides stay in the cache.
        for (int top = 0; top < view.n_rows; top += 16)
            for (int column = 0; column < width; ++column)
                for (int row = top; row < std::min(top + 16, view.n_rows); ++row)
                    out[row][column] = view.at(row, first + column);
    }
};

// out = bias + left @ right, where the bias may be null.
template <class Real>
void multiply(
    const Kernels<Real>& kernels, View<Real> left, View<Real> right, const Real* bias, Real* out
) {
    Matrix<Real>::exact(kernels, right).multiply(left, {bias, 0}, out);
}

}  // namespace disco::neural
