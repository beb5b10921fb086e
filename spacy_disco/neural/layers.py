"""Small pieces that thinc has too, but slower: its products use BLIS, a third of NumPy's speed."""

from collections.abc import Callable

import numpy as np
from thinc.api import Model

from .lstm import Array


def Affine(
    nO: int | None = None, nI: int | None = None, *, scale: float = 1.0
) -> Model[Array, Array]:
    """`X @ W + b`. The weights start with the variance `scale**2 / nI`."""
    return Model(
        "affine",
        _affine,
        init=_init_affine,
        dims={"nO": nO, "nI": nI},
        params={"W": None, "b": None},
        attrs={"scale": scale},
    )


def _init_affine(model: Model, X: object = None, Y: object = None) -> None:
    n_in, n_out = model.get_dim("nI"), model.get_dim("nO")
    model.set_param("W", normal(model.attrs["scale"] * n_in**-0.5, n_in, n_out))
    model.set_param("b", normal(0, n_out))


def _affine(model: Model, X: Array, is_train: bool) -> tuple[Array, Callable[[Array], Array]]:
    W = np.asarray(model.get_param("W"))

    def backprop(dY: Array) -> Array:
        model.inc_grad("W", X.T @ dY)
        model.inc_grad("b", dY.sum(axis=0))
        return dY @ W.T

    Y = X @ W
    Y += np.asarray(model.get_param("b"))
    return Y, backprop


def normal(deviation: float, *shape: int) -> np.ndarray:
    return np.random.normal(0, deviation, shape).astype(np.float32)


def dropout_mask(model: Model, shape: tuple[int, ...], is_train: bool) -> Array | np.float32:
    """Random factors with the mean 1, at the model's `dropout_rate`."""
    rate = model.attrs["dropout_rate"] if is_train else 0
    if not rate:
        return np.float32(1)
    kept = np.random.randint(0, 256, shape, np.uint8) >= round(rate * 256)
    return kept * np.float32(1 / (1 - round(rate * 256) / 256))
