"""Small pieces that thinc has too. These use our kernels, and may run in a shard."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from thinc.api import Model, NumpyOps

from ..kernels import product
from ..shards import add_gradient, random_numbers

Array = NDArray[np.floating]
CPU = NumpyOps()
"""Our layers stay here, even where `spacy.prefer_gpu` has moved the others."""


def Affine(scale: float = 1.0) -> Model[Array, Array]:
    """`X @ W + b`. The weights start with the variance `scale**2 / nI`."""
    return Model(
        "affine",
        _affine,
        init=_init_affine,
        dims={"nO": None, "nI": None},
        params={"W": None, "b": None},
        attrs={"scale": scale},
        ops=CPU,
    )


def _init_affine(model: Model, X: object = None, Y: object = None) -> None:
    n_in, n_out = model.get_dim("nI"), model.get_dim("nO")
    model.set_param("W", normal(model.attrs["scale"] * n_in**-0.5, n_in, n_out))
    model.set_param("b", normal(0, n_out))


def _affine(model: Model, X: Array, is_train: bool) -> tuple[Array, Callable[[Array], Array]]:
    W, b = weights_of(model, "W", "b")

    def backprop(dY: Array) -> Array:
        add_gradient(model, "W", product(X.T, dY))
        add_gradient(model, "b", dY.sum(axis=0))
        return product(dY, W.T)

    return product(X, W, b), backprop


def weights_of(model: Model, *names: str) -> list[np.ndarray]:
    return [np.asarray(model.get_param(name)) for name in names]


def normal(deviation: float, *shape: int) -> np.ndarray:
    return np.random.normal(0, deviation, shape).astype(np.float32)


def dropout_mask(model: Model, shape: tuple[int, ...], is_train: bool) -> Array | np.float32:
    """Random factors with the mean 1, at the model's `dropout_rate`."""
    rate = model.attrs["dropout_rate"] if is_train else 0
    if not rate:
        return np.float32(1)
    size, dropped = math.prod(shape), round(rate * 256)
    draws = random_numbers().bit_generator.random_raw(size // 8 + 1).view(np.uint8)
    mask = (draws[:size].reshape(shape) >= dropped).astype(np.float32)
    mask *= 1 / (1 - dropped / 256)
    return mask
