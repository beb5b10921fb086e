"""What the scorer learns only to sharpen its encoder: each word's head word and its morphology."""

import re
import zlib
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from thinc.api import Model

from ..kernels import backprop_spans, score_spans
from ..shards import add_gradient
from .affine import CPU, Affine, Array, normal
from .losses import binary_loss, grouped_loss
from .lstm import Sentences

_FEATURES = 62
"""Morphological features are hashed to this many, so that a model needs no list of them."""
_FEATURE_WEIGHT = 0.3
_DISTANCES = np.array([-15, -7, -4, -2, -1, 0, 1, 2, 3, 5, 8, 16])
"""Where a class of distances from a word to its head begins."""


class Signals(NamedTuple):
    """Logits, or their gradients."""

    heads: Array
    """For each word in turn, and each word of its sentence. The root is its own head."""
    features: Array


def SignalScorer(width: int) -> Model[Sentences, Signals]:
    """A pair of words is scored as a span is, with products in half of the `width`."""
    return Model(
        "signal_scorer",
        _forward,
        init=_init,
        layers=[Affine(2 * width), Affine(_FEATURES, scale=0)],
        dims={"nI": None, "nH": width},
        params={"distances": None, "W": None},
        ops=CPU,
    )


@lru_cache(1 << 12)
def feature_bits(morph: str | None) -> int:
    """Of a spelling such as `Nom.Sg.Fem`, `N(soort,ev)` or `Case=Nom|Number=Sing`."""
    features = re.findall(r"[\w=]+", morph or "")
    return sum({1 << zlib.crc32(feature.encode()) % _FEATURES for feature in features})


def signal_loss(
    scores: Signals, lengths: Sequence[int], heads: NDArray[np.intp], bits: NDArray[np.int64]
) -> tuple[float, Signals]:
    head_loss, d_heads = grouped_loss(scores.heads, np.repeat(lengths, lengths), heads)
    feature_loss, d_features = 0.0, np.zeros_like(scores.features)
    known = np.flatnonzero(bits)
    truth = (bits[known, None] >> np.arange(_FEATURES) & 1).astype(bool)
    feature_loss, d_features[known] = binary_loss(scores.features[known], truth)
    return head_loss + _FEATURE_WEIGHT * feature_loss, Signals(
        d_heads, _FEATURE_WEIGHT * d_features
    )


def _init(model: Model, X: object = None, Y: object = None) -> None:
    for layer in model.layers:
        layer.set_dim("nI", model.get_dim("nI"), force=True)
        layer.initialize()
    width = model.get_dim("nH")
    model.layers[1].set_param("b", normal(0, _FEATURES) - 3)
    model.set_param("distances", normal(0.1, len(_DISTANCES) + 1, width))
    model.set_param("W", normal(width**-0.5, width))


@lru_cache(256)
def _pairs(length: int) -> NDArray[np.int32]:
    word, head = np.divmod(np.arange(length * length), length)
    distance = _DISTANCES.searchsorted(head - word, "right")
    return np.column_stack((2 * word, 2 * head + 1, distance)).astype(np.int32)


def _forward(model: Model, sentences: Sentences, is_train: bool) -> tuple[Signals, Callable]:
    X, lengths = sentences
    ends, backprop_ends = model.layers[0](X, is_train)
    features, backprop_features = model.layers[1](X, is_train)
    distances, weights = (np.asarray(model.get_param(name)) for name in ("distances", "W"))
    table = np.concatenate((ends.reshape(-1, len(weights)), distances))
    rows = np.concatenate([_pairs(0), *map(_pairs, lengths.tolist())])
    rows[:, :2] += np.repeat(2 * (lengths.cumsum() - lengths), lengths**2)[:, None]
    rows[:, 2] += 2 * len(X)
    pairs = table, rows, len(weights) // 2, weights

    def backprop(d_scores: Signals) -> Array:
        d_table, d_weights = backprop_spans(*pairs, d_scores.heads)
        add_gradient(model, "W", d_weights)
        add_gradient(model, "distances", d_table[2 * len(X) :])
        d_ends = d_table[: 2 * len(X)].reshape(ends.shape)
        return backprop_ends(d_ends) + backprop_features(d_scores.features)

    return Signals(score_spans(*pairs), features), backprop
