"""A bidirectional LSTM on the kernels of `native/bilstm.hpp`."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from thinc.api import Model

from ..kernels import backprop_bilstm, bilstm
from ..shards import add_gradient
from .affine import CPU, Array, weights_of

Sentences = tuple[Array, NDArray[np.integer]]
"""The vectors of all words, and the length of each sentence."""


def BiLSTM(nO: int, nI: int | None) -> Model[Sentences, Array]:
    """One layer, with `nO / 2` units each way."""
    params = {"W": None, "U": None, "b": None}
    return Model("bilstm", _forward, init=_init, dims={"nO": nO, "nI": nI}, params=params, ops=CPU)


def _init(model: Model, X: object = None, Y: object = None) -> None:
    n_in, units = model.get_dim("nI"), model.get_dim("nO") // 2
    scale = np.repeat([0.5, 0.5, 0.5, 1.0], units)  # a gate is sigmoid(2z)
    weights = np.random.normal(0, n_in**-0.5, (2, n_in, 4 * units)) * scale
    recurrent = np.linalg.qr(np.random.normal(size=(2, 4 * units, units)))[0].transpose(0, 2, 1)
    bias = np.tile(np.repeat([0.0, 0.5, 0.0, 0.0], units), (2, 1, 1))  # the forget gate starts open
    for name, values in {"W": weights, "U": recurrent * scale, "b": bias}.items():
        model.set_param(name, np.ascontiguousarray(values, np.float32))


def _forward(
    model: Model, sentences: Sentences, is_train: bool
) -> tuple[Array, Callable[[Array], Array]]:
    W, U, b = weights_of(model, "W", "U", "b")
    X, lengths = np.ascontiguousarray(sentences[0], W.dtype), sentences[1].astype(np.int32)
    Y, gates, states = bilstm(X, lengths, W, U, b)

    def backprop(dY: Array) -> Array:
        dY = np.ascontiguousarray(dY, W.dtype)
        dX, *gradients = backprop_bilstm(X, lengths, W, U, Y, gates, states, dY)
        for name, gradient in zip("WUb", gradients, strict=True):
            add_gradient(model, name, gradient)
        return dX

    return Y, backprop
