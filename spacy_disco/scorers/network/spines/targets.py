"""The spines and arcs of a tree, and the loss when the network says otherwise."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ....trees import Tree
from ....trees.dependencies import head_words
from ...functions import UNKNOWN
from ..layers.losses import softmax_loss
from .layer import SpineLogits
from .sampling import N_LEVELS

HEAD, LEVEL, FIRST_LABEL = range(3)


def spine_targets(tree: Tree, numbers: Mapping[str, int]) -> NDArray[np.int64]:
    """For each word: its head, the level that it hangs from, and the label at each of its own.

    A word under the root is its own head, and an empty level has the number after the labels.
    The tree must have its heads marked, and not be binarized.
    """
    targets = np.full((len(tree), FIRST_LABEL + N_LEVELS), len(numbers))
    targets[:, HEAD], targets[:, LEVEL] = range(len(tree)), UNKNOWN
    heads = head_words(tree)
    levels = {tree.root: -1}
    for node in reversed(heads):  # Parents come first.
        head, level = heads[node], levels[node]
        for child in node.children:
            word = heads[child]
            if word != head and level >= 0:
                targets[word, HEAD], targets[word, LEVEL] = head, min(level, N_LEVELS - 1)
            levels[child] = level + 1 if word == head else 0
            if not child.is_leaf and levels[child] < N_LEVELS:
                targets[word, FIRST_LABEL + levels[child]] = numbers.get(child.label, UNKNOWN)
    return targets


def no_spine_logits(n_labels: int) -> SpineLogits:
    return SpineLogits(np.empty((0, N_LEVELS * (n_labels + 2))), np.empty(0))


def spine_loss(
    logits: SpineLogits, sentences: Sequence[NDArray[np.int64]]
) -> tuple[float, SpineLogits]:
    """The sum of the cross-entropies for the targets of some sentences, and its gradient."""
    if not sentences:
        return 0, logits
    targets, lengths = np.concatenate(sentences), list(map(len, sentences))
    n_words = len(targets)
    level_loss, d_levels = softmax_loss(logits.words[:, :N_LEVELS], targets[:, LEVEL])
    labels = logits.words[:, N_LEVELS:].reshape(n_words * N_LEVELS, -1)
    label_loss, d_labels = softmax_loss(labels, targets[:, FIRST_LABEL:].ravel())
    # A row for each word, padded to the longest sentence.
    is_arc = np.arange(max(lengths)) < np.repeat(lengths, lengths)[:, None]
    arcs = np.full(is_arc.shape, -np.inf, logits.arcs.dtype)
    arcs[is_arc] = logits.arcs
    arc_loss, d_arcs = softmax_loss(arcs, targets[:, HEAD])
    d_words = np.concatenate((d_levels, d_labels.reshape(n_words, -1)), axis=1)
    return level_loss + label_loss + arc_loss, SpineLogits(d_words, d_arcs[is_arc])
