"""The loops that NumPy would need a large temporary array for."""

from cython cimport floating
from libc.math cimport fabs, fabsf
from libc.stdint cimport int32_t
from libc.string cimport memcpy

import numpy as np


def sum_rows(const floating[:, ::1] table, const int32_t[:, ::1] rows):
    """For each list of rows, their sum. A row of -1 is left out."""
    _check(rows, table.shape[0])
    cdef floating[:, ::1] sums = np.zeros((rows.shape[0], table.shape[1]), table.base.dtype)
    cdef Py_ssize_t index, place
    with nogil:
        for index in range(rows.shape[0]):
            for place in range(rows.shape[1]):
                if rows[index, place] >= 0:
                    _add(&sums[index, 0], &table[rows[index, place], 0], table.shape[1])
    return sums.base


def add_rows(floating[:, ::1] table, const int32_t[:, ::1] rows, const floating[:, ::1] values):
    """The gradient of `sum_rows`: add each of the values to its rows of the table."""
    _check(rows, table.shape[0])
    _require(values.shape[0] == rows.shape[0] and values.shape[1] == table.shape[1])
    cdef Py_ssize_t index, place
    with nogil:
        for index in range(rows.shape[0]):
            for place in range(rows.shape[1]):
                if rows[index, place] >= 0:
                    _add(&table[rows[index, place], 0], &values[index, 0], table.shape[1])


def score_spans(
    const floating[:, ::1] table, const int32_t[:, ::1] rows, const floating[::1] weights
):
    """`relu(sum_rows(table, rows)) @ weights`, for three rows a span."""
    _check(rows, table.shape[0], 0)
    _require(rows.shape[1] == 3 and weights.shape[0] == table.shape[1] and not table.shape[1] % 8)
    cdef floating[::1] scores = np.empty(rows.shape[0], table.base.dtype)
    cdef const floating* first
    cdef const floating* last
    cdef const floating* width
    cdef floating sums[8]  # apart, so that the compiler may keep them in one vector
    cdef floating value
    cdef Py_ssize_t span, block, lane, unit
    with nogil:
        for span in range(rows.shape[0]):
            first, last = &table[rows[span, 0], 0], &table[rows[span, 1], 0]
            width = &table[rows[span, 2], 0]
            for lane in range(8):
                sums[lane] = 0
            for block in range(table.shape[1] // 8):
                for lane in range(8):
                    unit = 8 * block + lane
                    value = first[unit] + last[unit] + width[unit]
                    sums[lane] += _twice_relu(value) * weights[unit]
            for lane in range(1, 8):
                sums[0] += sums[lane]
            scores[span] = sums[0] / 2
    return scores.base


def backprop_spans(
    const floating[:, ::1] table, const int32_t[:, ::1] rows, const floating[::1] weights,
    const floating[::1] d_scores,
):
    """The gradients of `score_spans` for the table and the weights."""
    _check(rows, table.shape[0], 0)
    _require(rows.shape[1] == 3 and weights.shape[0] == table.shape[1])
    _require(d_scores.shape[0] == rows.shape[0])
    cdef floating[:, ::1] d_table = np.zeros_like(table.base)
    cdef floating[::1] d_weights = np.zeros_like(weights.base), buffer = d_weights.copy()
    cdef floating* hidden = &buffer[0]
    cdef floating* d_weight = &d_weights[0]
    cdef const floating* weight = &weights[0]
    cdef floating d_score, zero = 0
    cdef Py_ssize_t span, place, unit, size = table.shape[1]
    with nogil:
        for span in range(rows.shape[0]):
            d_score = d_scores[span]
            memcpy(hidden, &table[rows[span, 0], 0], size * sizeof(floating))
            for place in range(1, 3):
                _add(hidden, &table[rows[span, place], 0], size)
            for unit in range(size):
                d_weight[unit] += _twice_relu(hidden[unit]) * (d_score / 2)
            for unit in range(size):
                hidden[unit] = (d_score if hidden[unit] > zero else zero)
            for unit in range(size):
                hidden[unit] *= weight[unit]
            for place in range(3):
                _add(&d_table[rows[span, place], 0], hidden, size)
    return d_table.base, d_weights.base


cdef inline floating _twice_relu(floating value) noexcept nogil:
    """Without a comparison, which would keep the loop from being vectorized."""
    if floating is float:
        return value + fabsf(value)
    else:
        return value + fabs(value)


cdef inline void _add(floating* target, const floating* source, Py_ssize_t size) noexcept nogil:
    cdef Py_ssize_t index
    for index in range(size):
        target[index] += source[index]


cdef _check(const int32_t[:, ::1] rows, Py_ssize_t size, int lowest=-1):
    array = np.asarray(rows)
    _require(array.size == 0 or (array.min() >= lowest and array.max() < size))


cdef _require(bint holds):
    if not holds:
        raise ValueError("the weights of the span scorer do not fit its input")
