"""The span scorer. A span's vector is `relu(L[first] + R[last] + width)`.

From the vector come the probability that some node covers the span and, given that, of each label.
The labels are the expensive part, and are computed only for the gold spans in training and for the
likely ones in parsing. Each word also gets a tag and two grammatical functions.
With an `arc_width`, the same word vectors feed the second view in `spines`.

With a `product_width`, further columns are `L[first] * R[last] + width`. They add no accuracy, so
no preset has them. But stored models do, and those must still parse and train.
"""

import warnings
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from spacy.tokens import Doc
from thinc.api import Model

from .kernels import N_WIDTH_CLASSES, add_rows, backprop_spans, score_spans, span_rows, span_vectors
from .layers.affine import CPU, Affine, Array, dropout_mask, normal, weights_of
from .layers.encoder import OWN_ENCODER
from .shards import add_gradient
from .spines.layer import SpineLogits, Spines

LOWEST_LOGIT = -9.0
"""Spans below this, about 1e-4, get no labels."""
_SAMPLE = 10


class Batch(NamedTuple):
    docs: Sequence[Doc]
    sentences: Sequence[tuple[int, Sequence[int]]]
    """The Doc of each sentence, and the tokens that are its words."""
    labelled: NDArray[np.intp] | None = None
    """The spans to label, if not the likely ones."""


class Logits(NamedTuple):
    """Logits, or their gradients. Words and spans run through all sentences of a batch."""

    words: Array
    spans: Array
    labels: Array
    labelled: NDArray[np.intp]
    """The span of each row of `labels`."""
    spines: SpineLogits | None = None


def span_number(first: int, last: int) -> int:
    """Spans are ordered by their last word, so that their numbers do not depend on the length."""
    return last * (last + 1) // 2 + first


@lru_cache(256)
def spans_of(length: int) -> NDArray[np.int32]:
    """The first and last word of each span of a sentence."""
    return span_rows([length])[:, :2] // 2


def SpanScorer(
    tok2vec: Model[list[Doc], list[Array]],
    hidden_width: int,
    product_width: int = 0,
    signal_width: int = 0,
    arc_width: int = 0,
) -> Model[Batch, Logits]:
    if hidden_width % 8 or hidden_width <= 0:
        raise ValueError("The span scorer's hidden_width must be a positive multiple of 8.")
    if product_width < 0:
        raise ValueError("The span scorer's product_width cannot be negative.")
    if arc_width % 16 or arc_width < 0:
        raise ValueError("The span scorer's arc_width must be a multiple of 16, or 0.")
    refs: dict[str, Model] = {
        "tok2vec": tok2vec,
        "ends": Affine(),
        "words": Affine(scale=0),
        "labels": Affine(scale=0),
    }
    if arc_width:
        refs["spines"] = Spines(arc_width)
    return Model(
        "span_scorer",
        _forward,
        init=partial(_init, signal_width),
        layers=list(refs.values()),
        refs=dict(refs),
        dims={"nH": hidden_width + product_width},
        params={"widths": None, "span_W": None, "span_b": None},
        attrs={"dropout_rate": 0.0, "n_products": product_width},
        ops=CPU,
    )


def own_encoder(model: Model) -> Model | None:
    """The scorer's `SentenceEncoder`, unless it has another kind."""
    encoder = model.get_ref("tok2vec")
    return encoder if encoder.name == OWN_ENCODER else None


def spines_of(model: Model) -> Model | None:
    return model.get_ref("spines") if model.has_ref("spines") else None


def _init(signal_width: int, model: Model, X: Batch | None = None, Y: Logits | None = None) -> None:
    """`Y` gives the number of outputs of each kind."""
    assert X is not None and Y is not None
    if signal_width:  # Not said when the model is built, since stored configs have the setting.
        reason = "the span scorer no longer learns head words and morphology"
        warnings.warn(f"The setting signal_width has no effect: {reason}.", stacklevel=1)
    tok2vec = model.get_ref("tok2vec")
    # Ours takes its vocabulary from the Docs. Others run on them, only to find their shapes.
    sample = list(islice(filter(len, X.docs), _SAMPLE))
    tok2vec.initialize(X=list(X.docs) if tok2vec.name.startswith(OWN_ENCODER) else sample)
    width = tok2vec.maybe_get_dim("nO") or tok2vec.predict(sample[:1])[0].shape[1]
    hidden = model.get_dim("nH")
    sizes = {"ends": (width, 2 * hidden), "words": (width, Y.words.shape[1])}
    for name, (n_in, n_out) in (sizes | {"labels": (hidden, Y.labels.shape[1])}).items():
        layer = model.get_ref(name)
        layer.set_dim("nI", n_in, force=True)
        layer.set_dim("nO", n_out, force=True)
        layer.initialize()
    if spines := spines_of(model):
        spines.initialize(X=(np.empty((0, width)), []), Y=Y.spines)
    # Few spans have a node, and few labels are on any one.
    model.get_ref("labels").set_param("b", normal(0, Y.labels.shape[1]) - 4)
    model.set_param("span_b", normal(0, 1) - 2)
    model.set_param("span_W", normal(hidden**-0.5, hidden))
    model.set_param("widths", normal(0.1, N_WIDTH_CLASSES, hidden))


def _forward(model: Model, batch: Batch, is_train: bool) -> tuple[Logits, Callable]:
    tok2vec, width = model.get_ref("tok2vec"), model.get_ref("words").get_dim("nI")
    vectors, backprop_docs = tok2vec(list(batch.docs), is_train)
    # An encoder may give an empty Doc no columns either.
    tokens = np.concatenate([CPU.asarray(rows).reshape(len(rows), width) for rows in vectors])
    starts = np.cumsum([0, *map(len, batch.docs)]).tolist()
    words = [starts[doc] + token for doc, indices in batch.sentences for token in indices]
    X = tokens[words]
    mask = dropout_mask(model, X.shape, is_train)
    if is_train:
        X *= mask
    word_scores, backprop_words = model.get_ref("words")(X, is_train)
    ends, backprop_ends = model.get_ref("ends")(X, is_train)

    # One table has L and R of each word in turn, then the widths; a span sums three of its rows.
    widths, weights, bias = weights_of(model, "widths", "span_W", "span_b")
    table = np.concatenate((ends.reshape(-1, len(weights)), widths))
    lengths = [len(some) for _, some in batch.sentences]
    rows = span_rows(lengths)
    n_products = model.attrs["n_products"]
    span_scores = score_spans(table, rows, n_products, weights)
    span_scores += bias
    labelled = batch.labelled
    if labelled is None:
        labelled = np.flatnonzero(span_scores > LOWEST_LOGIT)
    hidden = span_vectors(table, rows[labelled], n_products)
    label_scores, backprop_labels = model.get_ref("labels")(hidden, is_train)
    spine_scores = None
    if spines := spines_of(model):
        spine_scores, backprop_spines = spines((X, lengths), is_train)

    def backprop(d_scores: Logits) -> list:
        d_table, d_weights = backprop_spans(table, rows, n_products, weights, d_scores.spans)
        d_hidden = backprop_labels(d_scores.labels)
        _backprop_vectors(d_table, table, rows[labelled], n_products, hidden, d_hidden)
        add_gradient(model, "span_W", d_weights)
        add_gradient(model, "span_b", d_scores.spans.sum(keepdims=True))
        add_gradient(model, "widths", d_table[-len(widths) :])
        dX = backprop_ends(d_table[: -len(widths)].reshape(ends.shape))
        dX += backprop_words(d_scores.words)
        if spines:
            dX += backprop_spines(d_scores.spines)
        d_tokens = np.zeros_like(tokens)
        d_tokens[words] = dX * mask
        return backprop_docs([tok2vec.ops.asarray(d_tokens[a:b]) for a, b in pairwise(starts)])

    return Logits(word_scores, span_scores, label_scores, labelled, spine_scores), backprop


def _backprop_vectors(
    d_table: Array, table: Array, rows: NDArray, n_products: int, vectors: Array, d_vectors: Array
) -> None:
    n_sums = table.shape[1] - n_products
    d_vectors[:, :n_sums] *= vectors[:, :n_sums] > 0
    add_rows(d_table, rows[:, 2:].copy(), d_vectors)
    d_products = d_vectors[:, n_sums:].copy()
    for end in (0, 1):
        d_vectors[:, n_sums:] = d_products * table[rows[:, 1 - end], n_sums:]
        add_rows(d_table, rows[:, end : end + 1].copy(), d_vectors)
