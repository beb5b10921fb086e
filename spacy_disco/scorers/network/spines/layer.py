"""Scores for spines and arcs. An arc is scored as a span is, from its two words and its length."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from thinc.api import Model

from ..kernels import backprop_spans, score_spans
from ..layers.affine import CPU, Affine, Array, normal, weights_of
from ..shards import add_gradient
from .sampling import N_DISTANCES, arc_rows

Sentences = tuple[Array, Sequence[int]]
"""A vector for each word, and the length of each sentence."""


class SpineLogits(NamedTuple):
    words: Array
    """For each word: the levels that it may hang from, then the labels at each level of its own."""
    arcs: Array
    """For each word in turn, each word of its sentence as its head."""


def Spines(arc_width: int) -> Model[Sentences, SpineLogits]:
    """Its one layer gives each word its vectors as a dependent and as a head, then its logits."""
    return Model(
        "spines",
        _forward,
        init=_init,
        layers=[Affine()],
        dims={"nH": arc_width},
        params={"distances": None, "W": None},
        ops=CPU,
    )


def logits_of(model: Model, projected: Array, lengths: Sequence[int]) -> SpineLogits:
    """From the output of the model's layer."""
    arcs = score_spans(*_arcs(model, projected, lengths))
    return SpineLogits(projected[:, 2 * model.get_dim("nH") :], arcs)


def _init(model: Model, X: Sentences | None = None, Y: SpineLogits | None = None) -> None:
    assert X is not None and Y is not None
    [project], width = model.layers, model.get_dim("nH")
    project.set_dim("nI", X[0].shape[1], force=True)
    project.set_dim("nO", 2 * width + Y.words.shape[1], force=True)
    project.initialize()
    weights_of(project, "W")[0][:, 2 * width :] = 0
    model.set_param("distances", normal(0.1, N_DISTANCES, width))
    model.set_param("W", normal(width**-0.5, width))


def _forward(model: Model, sentences: Sentences, is_train: bool) -> tuple[SpineLogits, Callable]:
    X, lengths = sentences
    projected, backprop_projection = model.layers[0](X, is_train)

    def backprop(d_logits: SpineLogits) -> Array:
        d_table, d_weights = backprop_spans(*_arcs(model, projected, lengths), d_logits.arcs)
        add_gradient(model, "W", d_weights)
        add_gradient(model, "distances", d_table[-N_DISTANCES:])
        d_ends = d_table[:-N_DISTANCES].reshape(len(X), 2 * len(d_weights))
        return backprop_projection(np.concatenate((d_ends, d_logits.words), axis=1))

    return logits_of(model, projected, lengths), backprop


def _arcs(
    model: Model, projected: Array, lengths: Sequence[int]
) -> tuple[Array, NDArray[np.int32], int, Array]:
    """The arguments of the spans' kernels. Half of the columns are products."""
    distances, weights = weights_of(model, "distances", "W")
    width = model.get_dim("nH")
    if distances.shape != (N_DISTANCES, width):
        raise ValueError("the weights of the span scorer do not fit its input")
    table = np.concatenate((projected[:, : 2 * width].reshape(-1, width), distances))
    return table, arc_rows(list(lengths)), width // 2, weights
