// Inside and outside at one node, over its block of weights [parent][left][right].

#pragma once

#include <type_traits>

namespace blocks {

// Calls with a size that the compiler knows if it is small. Loops this short are mostly overhead
// unless they are unrolled.
template <class Function>
inline void with_size(int size, Function function) {
    switch (size) {
        case 1: return function(std::integral_constant<int, 1>());
        case 2: return function(std::integral_constant<int, 2>());
        case 4: return function(std::integral_constant<int, 4>());
        default: return function(size);
    }
}

template <class Lefts, class Rights>
inline void inside_of(int parents, Lefts lefts, Rights rights, const double* weights,
                      const double* left, const double* right, double* __restrict inside) {
    for (int a = 0; a < parents; ++a) {
        double total = 0;
        for (int b = 0; b < lefts; ++b, weights += rights) {
            double partial = weights[0] * right[0];
            for (int c = 1; c < rights; ++c) partial += weights[c] * right[c];
            total += partial * left[b];
        }
        inside[a] = total;
    }
}

template <class Lefts, class Rights>
inline void outside_of(int parents, Lefts lefts, Rights rights, const double* weights,
                       const double* left, const double* right, const double* outside,
                       double scale, double* __restrict left_outside,
                       double* __restrict right_outside, double* __restrict counts) {
    for (int a = 0; a < parents; ++a) {
        double above = outside[a] / scale;
        for (int b = 0; b < lefts; ++b, weights += rights, counts += rights) {
            double partial = weights[0] * right[0], beside = above * left[b];
            for (int c = 1; c < rights; ++c) partial += weights[c] * right[c];
            for (int c = 0; c < rights; ++c) {
                right_outside[c] += beside * weights[c];
                counts[c] += beside * weights[c] * right[c];
            }
            left_outside[b] += above * partial;
        }
    }
}

template <class... Arguments>
inline void find_inside(const int* shape, Arguments... arguments) {
    with_size(shape[1], [=](auto lefts) {
        with_size(shape[2], [=](auto rights) { inside_of(shape[0], lefts, rights, arguments...); });
    });
}

// Adds to the outside of both children, and to the block's counts.
template <class... Arguments>
inline void add_outside(const int* shape, Arguments... arguments) {
    with_size(shape[1], [=](auto lefts) {
        with_size(shape[2], [=](auto rights) { outside_of(shape[0], lefts, rights, arguments...); });
    });
}

}  // namespace blocks
