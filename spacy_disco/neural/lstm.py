"""A bidirectional LSTM in NumPy.

thinc's own is slow on a CPU, and its gradients disagree with finite differences. Here a batch is
packed by time step with the longest sentence first, so that a step is one matrix product over
the sentences that are still running, for both directions at once.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from thinc.api import Model

Array = NDArray[np.floating]


class Packing(NamedTuple):
    order: NDArray[np.intp]
    """For each direction, the row of the input at each packed place."""
    places: NDArray[np.intp]
    """The inverse."""
    steps: list[slice]

    @classmethod
    def of(cls, lengths: NDArray[np.integer]) -> "Packing":
        ends = np.cumsum(lengths)
        longest_first = np.argsort(-lengths, kind="stable")
        time, rank = np.nonzero(np.arange(lengths.max(initial=0))[:, None] < lengths[longest_first])
        sentence = longest_first[rank]
        order = np.stack(((ends - lengths)[sentence] + time, ends[sentence] - 1 - time))
        bounds = [0, *np.cumsum(np.bincount(time)).tolist()]
        return cls(order, np.argsort(order), list(map(slice, bounds, bounds[1:])))


Packed = tuple[Array, Packing]


def BiLSTM(nO: int, nI: int) -> Model[Packed, Array]:
    """One layer, with `nO / 2` units each way."""
    params = {"W": None, "U": None, "b": None}
    return Model("bilstm", _forward, init=_init, dims={"nO": nO, "nI": nI}, params=params)


def _init(model: Model, X: object = None, Y: object = None) -> None:
    n_in, units = model.get_dim("nI"), model.get_dim("nO") // 2
    scale = np.repeat([0.5, 0.5, 0.5, 1.0], units)  # a gate is sigmoid(2z)
    weights = np.random.normal(0, n_in**-0.5, (2, n_in, 4 * units)) * scale
    recurrent = np.linalg.qr(np.random.normal(size=(2, 4 * units, units)))[0].transpose(0, 2, 1)
    bias = np.tile(np.repeat([0.0, 0.5, 0.0, 0.0], units), (2, 1, 1))  # the forget gate starts open
    for name, values in {"W": weights, "U": recurrent * scale, "b": bias}.items():
        model.set_param(name, np.ascontiguousarray(values, np.float32))


def _forward(
    model: Model, packed: Packed, is_train: bool
) -> tuple[Array, Callable[[Array], Array]]:
    X, (order, places, steps) = packed
    W, U, b = (np.asarray(model.get_param(name)) for name in "WUb")
    units = U.shape[1]
    inputs = X[order]
    gates = inputs @ W
    gates += b
    enter, forget, show, new = np.split(gates, 4, axis=2)
    cell, squashed, hidden = np.empty((3, 2, len(X), units), X.dtype)
    before = None
    for step in steps:
        current = gates[:, step]
        if before is not None:
            before = slice(before.start, before.start + step.stop - step.start)
            current += hidden[:, before] @ U
        # One tanh serves all four: (1 + tanh(z)) / 2 is a sigmoid.
        np.tanh(current, out=current)
        sigmoids = current[..., : 3 * units]
        sigmoids += 1
        sigmoids *= 0.5
        np.multiply(enter[:, step], new[:, step], out=cell[:, step])
        if before is not None:
            cell[:, step] += forget[:, step] * cell[:, before]
        np.tanh(cell[:, step], out=squashed[:, step])
        np.multiply(show[:, step], squashed[:, step], out=hidden[:, step])
        before = step

    def backprop(dY: Array) -> Array:
        d_hidden = np.stack((dY[order[0], :units], dY[order[1], units:]))
        d_cell = np.zeros_like(cell)
        d_gates = np.empty_like(gates)
        d_enter, d_forget, d_show, d_new = np.split(d_gates, 4, axis=2)
        U_T = np.ascontiguousarray(U.transpose(0, 2, 1))
        previous = np.zeros_like(hidden)
        for number, step in reversed(list(enumerate(steps))):
            shown = d_hidden[:, step] * show[:, step]
            here = d_cell[:, step] + shown * (1 - squashed[:, step] ** 2)
            d_show[:, step] = 2 * shown * (squashed[:, step] - hidden[:, step])
            entered = here * enter[:, step]
            d_enter[:, step] = 2 * entered * new[:, step] * (1 - enter[:, step])
            d_new[:, step] = entered * (1 - new[:, step] ** 2)
            if number == 0:
                d_forget[:, step] = 0
                break
            start = steps[number - 1].start
            before = slice(start, start + step.stop - step.start)
            d_cell[:, before] = kept = here * forget[:, step]
            d_forget[:, step] = 2 * kept * cell[:, before] * (1 - forget[:, step])
            d_hidden[:, before] += d_gates[:, step] @ U_T
            previous[:, step] = hidden[:, before]
        model.inc_grad("W", inputs.transpose(0, 2, 1) @ d_gates)
        model.inc_grad("U", previous.transpose(0, 2, 1) @ d_gates)
        model.inc_grad("b", d_gates.sum(axis=1, keepdims=True))
        d_inputs = d_gates @ W.transpose(0, 2, 1)
        return d_inputs[0, places[0]] + d_inputs[1, places[1]]

    return np.concatenate((hidden[0, places[0]], hidden[1, places[1]]), axis=1), backprop
