"""A thinc optimizer's step. Adam's is made by our kernel, on the optimizer's own state."""

from typing import NamedTuple

import numpy as np
from thinc.api import Model, NumpyOps, Optimizer

from .kernels import adam, adam_on_rows
from .layers.embedding import WORD_EMBEDDING, Lookup

Key = tuple[int, str]


class AdamSettings(NamedTuple):
    rate: float
    beta1: float
    beta2: float
    epsilon: float
    clip: float
    """The highest norm of the gradient, or 0."""
    shrink: float
    """What weight decay leaves of the weights."""


def apply_gradients(model: Model, optimizer: Optimizer) -> None:
    """As `model.finish_update`, which serves for any other optimizer."""
    if not _is_plain_adam(optimizer):
        model.finish_update(optimizer)
        return
    for node in model.walk():
        for shim in node.shims:
            shim.finish_update(optimizer)
        for name in filter(node.has_grad, node.param_names):
            key = (node.id, name)
            if not isinstance(node.ops, NumpyOps):  # Another package's layer may be on a GPU.
                node.set_param(name, optimizer(key, node.get_param(name), node.get_grad(name))[0])
                continue
            optimizer.nr_update[key] += 1
            weights, gradient = np.asarray(node.get_param(name)), np.asarray(node.get_grad(name))
            if not weights.flags.writeable:
                weights = weights.copy()
            if node.name == WORD_EMBEDDING:
                _step_rows(optimizer, key, weights, gradient, Lookup.of(node).has_gradient)
            else:
                _step(optimizer, key, weights, gradient)
            node.set_param(name, weights)
            if optimizer.averages is not None:
                average = _state(optimizer.averages, key, weights.shape)
                node.ops.update_averages(average, weights, optimizer.nr_update[key])


def _is_plain_adam(optimizer: Optimizer) -> bool:
    return (
        type(optimizer) is Optimizer
        and isinstance(optimizer.learn_rate, float)
        and not optimizer.use_radam
        and optimizer.b1 > 0
        and optimizer.b2 > 0
        and (optimizer.L2_is_weight_decay or not optimizer.L2)
    )


def _step(optimizer: Optimizer, key: Key, weights: np.ndarray, gradient: np.ndarray) -> None:
    means, squares = (_state(kind, key, weights.size) for kind in (optimizer.mom1, optimizer.mom2))
    settings = _settings(optimizer, key, optimizer.b1)
    adam(weights.reshape(-1), gradient.reshape(-1), means, squares, settings)


def _step_rows(
    optimizer: Optimizer,
    key: Key,
    weights: np.ndarray,
    gradient: np.ndarray,
    has_gradient: np.ndarray,
) -> None:
    """A row takes at once the whole way that momentum would carry it over the next steps.

    Its second moment and its weight decay catch up on the steps that it sat out. So a rare word
    learns as fast as under dense Adam, which a step that merely skipped rows would not give.
    """
    rows = np.flatnonzero(has_gradient).astype(np.int32)
    last_steps = _state(optimizer.last_seen, (key[0], "rows"), len(weights), np.int32)
    ages = optimizer.nr_update[key] - last_steps[rows]
    squares = _state(optimizer.mom2, key, weights.size).reshape(weights.shape)
    adam_on_rows(weights, gradient, squares, rows, ages, _settings(optimizer, key, beta1=0))
    last_steps[rows], has_gradient[rows] = optimizer.nr_update[key], False


def _settings(optimizer: Optimizer, key: Key, beta1: float) -> AdamSettings:
    steps, rate = optimizer.nr_update[key], optimizer.learn_rate
    unbiased = rate * (1 - optimizer.b2**steps) ** 0.5 / (1 - beta1**steps)
    clip, shrink = optimizer.grad_clip or 0, 1 - rate * optimizer.L2
    return AdamSettings(unbiased, beta1, optimizer.b2, optimizer.eps, clip, shrink)


def _state(
    states: dict, key: Key, shape: int | tuple[int, ...], dtype: type = np.float32
) -> np.ndarray:
    if key not in states:
        states[key] = np.zeros(shape, dtype)
    return states[key]
