"""All that a training step reads and changes, as plain values and arrays.

That is the weights, the optimizer's moments and the random numbers.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from thinc.api import Model, Optimizer

from .layers.affine import CPU
from .transformer.encoder import shim_of

_TABLES = ("mom1", "mom2", "nr_update", "last_seen")
"""The optimizer's, each keyed by a layer's id and a name."""


def take_snapshot(model: Model, optimizer: Optimizer) -> dict[str, Any]:
    """The arrays are not copied, so store them before the next step."""
    # A layer's id differs from one process to the next, and its place does not.
    places = {node.id: place for place, node in enumerate(model.walk())}
    snapshot: dict[str, Any] = {}
    for table in _TABLES:
        entries = getattr(optimizer, table).items()
        snapshot[table] = [(places[node], name, value) for (node, name), value in entries]
    snapshot["weights"] = [CPU.asarray(node.get_param(name)) for node, name in _params(model)]
    kind, keys, *rest = np.random.get_state()
    snapshot["random"] = [kind, np.asarray(keys).tolist(), *rest]
    if shim := shim_of(model):
        snapshot["encoder"] = shim.snapshot()
    return snapshot


def restore_snapshot(model: Model, optimizer: Optimizer, snapshot: dict[str, Any]) -> None:
    """Into a model that was initialized as the first one was, and a new optimizer."""
    nodes = list(model.walk())
    for (node, name), weights in zip(_params(model), snapshot["weights"], strict=True):
        if weights.shape != node.get_param(name).shape:
            raise ValueError("the network has another shape")
        node.set_param(name, weights.copy())
    for table in _TABLES:
        for place, name, value in snapshot[table]:
            copy = value.copy() if isinstance(value, np.ndarray) else value
            getattr(optimizer, table)[nodes[place].id, name] = copy
    np.random.set_state(tuple(snapshot["random"]))
    if shim := shim_of(model):
        shim.restore(snapshot["encoder"])


def _params(model: Model) -> Iterator[tuple[Model, str]]:
    for node in model.walk():
        for name in filter(node.has_param, node.param_names):
            yield node, name
