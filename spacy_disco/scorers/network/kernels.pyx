# optimize: -O3
"""The kernels in `native` for NumPy arrays, without the GIL. Doubles are for checking gradients."""

from cython cimport floating
from libc.math cimport pow, sqrt
from libcpp.vector cimport vector

import numpy as np


cdef extern from "instruction_sets.hpp" namespace "disco::neural" nogil:
    vector[const Kernels[float]*] available_kernels() except +
    const Kernels[double] DOUBLES "disco::neural::doubles::KERNELS"

cdef extern from "matrix.hpp" namespace "disco::neural" nogil:
    cdef cppclass View[T]:
        const T* data
        int n_rows, n_columns
        ptrdiff_t row_step, column_step

    void multiply[T](const Kernels[T]&, View[T], View[T], const T*, T*) except +

cdef extern from "bilstm.hpp" namespace "disco::neural" nogil:
    cdef cppclass LayerPass[T]:
        int n_inputs, units
        const T* W
        const T* U
        const T* b
        const T* input
        T* gates
        T* states
        T* output

    cdef cppclass LayerGradients[T]:
        T* W
        T* U
        T* b
        T* input

    void forward[T](const Kernels[T]&, const LayerPass[T]&, const int32_t*, int) except +
    void backward[T](
        const Kernels[T]&, const LayerPass[T]&, const int32_t*, int, const T*,
        const LayerGradients[T]&,
    ) except +

cdef extern from "span_rows.hpp" namespace "disco::neural" nogil:
    const int N_WIDTHS
    int32_t* write_span_rows(int, int, int, int32_t*)

N_WIDTH_CLASSES = N_WIDTHS

cdef const Kernels[float]* FASTEST = available_kernels()[0]


cdef const Kernels[float]* fastest_kernels() noexcept nogil:
    return FASTEST


cdef inline const Kernels[floating]* _kernels(const floating* of) noexcept nogil:
    if floating is float:
        return FASTEST
    else:
        return &DOUBLES


def product(const floating[:, :] left, const floating[:, :] right, const floating[::1] bias=None):
    """`left @ right + bias`. Either may be a transposed view."""
    require(left.shape[1] == right.shape[0] and (bias is None or len(bias) == right.shape[1]))
    cdef floating[:, ::1] out = np.empty((left.shape[0], right.shape[1]), left.base.dtype)
    cdef const floating* start = NULL
    if bias is not None:
        start = &bias[0]
    cdef View[floating] first, second
    first.data, first.n_rows, first.n_columns = &left[0, 0], left.shape[0], left.shape[1]
    second.data, second.n_rows, second.n_columns = &right[0, 0], right.shape[0], right.shape[1]
    cdef Py_ssize_t size = sizeof(floating)
    first.row_step, first.column_step = left.strides[0] // size, left.strides[1] // size
    second.row_step, second.column_step = right.strides[0] // size, right.strides[1] // size
    with nogil:
        multiply(_kernels(start)[0], first, second, start, &out[0, 0])
    return out.base


def bilstm(
    const floating[:, ::1] X, const int32_t[::1] lengths, const floating[:, :, ::1] W,
    const floating[:, :, ::1] U, const floating[:, :, ::1] b,
):
    """The output of a layer, and the gates and states that `backprop_bilstm` needs."""
    _check_layer(X.base, lengths.base, W.base, U.base)
    require(b.base.shape == (2, 1, U.shape[2]))
    cdef Py_ssize_t n = X.shape[0], units = U.shape[1]
    cdef floating[:, ::1] Y = np.empty((n, 2 * units), X.base.dtype)
    cdef floating[:, :, ::1] gates = np.empty((2, n, 4 * units), X.base.dtype)
    cdef floating[:, :, ::1] states = np.empty((2, n, units), X.base.dtype)
    cdef LayerPass[floating] layer
    layer.n_inputs, layer.units = X.shape[1], units
    layer.input, layer.W, layer.U, layer.b = &X[0, 0], &W[0, 0, 0], &U[0, 0, 0], &b[0, 0, 0]
    layer.output, layer.gates, layer.states = &Y[0, 0], &gates[0, 0, 0], &states[0, 0, 0]
    with nogil:
        forward(_kernels(&X[0, 0])[0], layer, &lengths[0], lengths.shape[0])
    return Y.base, gates.base, states.base


def backprop_bilstm(
    const floating[:, ::1] X, const int32_t[::1] lengths, const floating[:, :, ::1] W,
    const floating[:, :, ::1] U, floating[:, ::1] Y, floating[:, :, ::1] gates,
    floating[:, :, ::1] states, const floating[:, ::1] dY,
):
    """The gradients of `X`, `W`, `U` and `b`."""
    _check_layer(X.base, lengths.base, W.base, U.base)
    cdef Py_ssize_t n = X.shape[0], units = U.shape[1]
    require(Y.base.shape == dY.base.shape == (n, 2 * units))
    require(gates.base.shape == (2, n, 4 * units) and states.base.shape == (2, n, units))
    cdef floating[:, ::1] dX = np.empty_like(X.base)
    cdef floating[:, :, ::1] dW = np.empty_like(W.base), dU = np.empty_like(U.base)
    cdef floating[:, :, ::1] db = np.empty((2, 1, 4 * units), X.base.dtype)
    cdef LayerPass[floating] layer
    layer.n_inputs, layer.units = X.shape[1], units
    layer.input, layer.W, layer.U = &X[0, 0], &W[0, 0, 0], &U[0, 0, 0]
    layer.output, layer.gates, layer.states = &Y[0, 0], &gates[0, 0, 0], &states[0, 0, 0]
    cdef LayerGradients[floating] d
    d.input, d.W, d.U, d.b = &dX[0, 0], &dW[0, 0, 0], &dU[0, 0, 0], &db[0, 0, 0]
    with nogil:
        backward(_kernels(&X[0, 0])[0], layer, &lengths[0], lengths.shape[0], &dY[0, 0], d)
    return dX.base, dW.base, dU.base, db.base


def sum_rows(const floating[:, ::1] table, const int32_t[:, ::1] rows):
    """For each list of rows, their sum. A row of -1 is left out."""
    _check_rows(rows, table.shape[0])
    cdef floating[:, ::1] sums = np.empty((rows.shape[0], table.shape[1]), table.base.dtype)
    cdef Py_ssize_t index
    with nogil:
        for index in range(rows.shape[0]):
            _kernels(&table[0, 0]).sum_rows(
                &table[0, 0], table.shape[1], &rows[index, 0], rows.shape[1], &sums[index, 0]
            )
    return sums.base


def add_rows(floating[:, ::1] table, const int32_t[:, ::1] rows, const floating[:, ::1] values):
    """The gradient of `sum_rows`: add each of the values to its rows of the table."""
    _check_rows(rows, table.shape[0])
    require(values.shape[0] == rows.shape[0] and values.shape[1] == table.shape[1])
    cdef Py_ssize_t index, place
    with nogil:
        for index in range(rows.shape[0]):
            for place in range(rows.shape[1]):
                if rows[index, place] >= 0:
                    _kernels(&values[0, 0]).add(
                        &table[rows[index, place], 0], &values[index, 0], table.shape[1]
                    )


def span_rows(list lengths):
    """Three rows for each span, of a table with L and R of each word in turn, then the widths."""
    require(min(lengths, default=0) >= 0)
    cdef int32_t[:, ::1] rows = np.empty((sum([n * (n + 1) // 2 for n in lengths]), 3), np.int32)
    cdef int32_t* out = &rows[0, 0]
    cdef int start = 0, n_words = sum(lengths), length, last
    for length in lengths:
        for last in range(start, start + length):
            out = write_span_rows(start, last, n_words, out)
        start += length
    return rows.base


def span_vectors(const floating[:, ::1] table, const int32_t[:, ::1] rows, int n_products):
    """Of each span's three rows `relu(a + b + c)`, and in the last columns `a * b + c`."""
    cdef Spans[floating] spans
    _describe(spans, table, rows, n_products)
    cdef floating[:, ::1] vectors = np.empty((rows.shape[0], table.shape[1]), table.base.dtype)
    with nogil:
        _kernels(spans.table).span_vectors(spans, &vectors[0, 0])
    return vectors.base


def score_spans(
    const floating[:, ::1] table, const int32_t[:, ::1] rows, int n_products,
    const floating[::1] weights,
):
    """`span_vectors(table, rows, n_products) @ weights`"""
    cdef Spans[floating] spans
    _describe(spans, table, rows, n_products)
    require(weights.shape[0] == table.shape[1])
    cdef floating[::1] scores = np.empty(rows.shape[0], table.base.dtype)
    with nogil:
        _kernels(&weights[0]).score_spans(spans, &weights[0], &scores[0])
    return scores.base


def backprop_spans(
    const floating[:, ::1] table, const int32_t[:, ::1] rows, int n_products,
    const floating[::1] weights, const floating[::1] d_scores,
):
    """The gradients of `score_spans` for the table and the weights."""
    cdef Spans[floating] spans
    _describe(spans, table, rows, n_products)
    require(weights.shape[0] == table.shape[1])
    require(d_scores.shape[0] == rows.shape[0])
    cdef floating[:, ::1] d_table = np.zeros_like(table.base)
    cdef floating[::1] d_weights = np.zeros_like(weights.base)
    with nogil:
        _kernels(&weights[0]).backprop_spans(
            spans, &weights[0], &d_scores[0], &d_table[0, 0], &d_weights[0]
        )
    return d_table.base, d_weights.base


def adam(float[::1] weights, float[::1] gradient, float[::1] means, float[::1] squares, settings):
    """One step, which leaves the gradient zero."""
    cdef Py_ssize_t size = weights.shape[0]
    require(size == gradient.shape[0] == means.shape[0] == squares.shape[0])
    cdef AdamStep step = _step(settings)
    cdef float limit = settings.clip
    with nogil:
        step.clip = _clipping(FASTEST.sum_of_squares(&gradient[0], size), limit)
        FASTEST.adam(step, &weights[0], &gradient[0], &means[0], &squares[0], size)


def adam_on_rows(
    float[:, ::1] weights, float[:, ::1] gradient, float[:, ::1] squares,
    const int32_t[::1] rows, const int32_t[::1] ages, settings,
):
    """One step without momentum for some rows, whose last steps were `ages` ago."""
    require(weights.base.shape == gradient.base.shape == squares.base.shape)
    require(len(rows) == len(ages))
    _check_rows(rows[:, None], weights.shape[0], 0)
    cdef Py_ssize_t index, row, width = weights.shape[1]
    cdef vector[float] means = vector[float](width)
    cdef AdamStep step = _step(settings)
    cdef float limit = settings.clip, total = 0
    cdef double keep_square = settings.beta2, shrink = settings.shrink
    step.keep_mean = 0
    with nogil:
        for index in range(rows.shape[0]):
            total += FASTEST.sum_of_squares(&gradient[rows[index], 0], width)
        step.clip = _clipping(total, limit)
        for index in range(rows.shape[0]):
            row = rows[index]
            step.keep_square, step.shrink = pow(keep_square, ages[index]), pow(shrink, ages[index])
            FASTEST.adam(
                step, &weights[row, 0], &gradient[row, 0], means.data(), &squares[row, 0], width
            )


cdef _describe(
    Spans[floating]& spans, const floating[:, ::1] table, const int32_t[:, ::1] rows, int n_products
):
    _check_rows(rows, table.shape[0], 0)
    require(rows.shape[1] == 3 and 0 <= n_products <= table.shape[1])
    spans.table, spans.width, spans.n_products = &table[0, 0], table.shape[1], n_products
    spans.rows, spans.size = &rows[0, 0], rows.shape[0]


cdef AdamStep _step(settings) except *:
    return AdamStep(
        1, settings.beta1, settings.beta2, 1 - settings.beta2, settings.epsilon, settings.rate,
        settings.shrink,
    )


cdef inline float _clipping(float sum_of_squares, float limit) noexcept nogil:
    return limit / sqrt(sum_of_squares) if 0 < limit < sqrt(sum_of_squares) else 1


cdef _check_layer(X, lengths, W, U):
    units = U.shape[1]
    require(W.shape == (2, X.shape[1], 4 * units) and U.shape == (2, units, 4 * units))
    require(lengths.min(initial=0) >= 0 and lengths.sum() == len(X))


cdef _check_rows(const int32_t[:, :] rows, Py_ssize_t size, int lowest=-1):
    cdef Py_ssize_t index, place
    cdef bint fit = True
    for index in range(rows.shape[0]):
        for place in range(rows.shape[1]):
            fit &= lowest <= rows[index, place] < size
    require(fit)


cdef require(bint holds):
    if not holds:
        raise ValueError("the weights of the span scorer do not fit its input")
