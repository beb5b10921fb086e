"""An encoder that sees the whole sentence: word vectors, then a stack of BiLSTMs."""

from collections.abc import Callable, Sequence

import numpy as np
from spacy.attrs import IS_SPACE, ORTH, SENT_START
from spacy.tokens import Doc
from thinc.api import Model

from .embedding import WordEmbedding
from .layers import Array, dropout_mask
from .lstm import BiLSTM, Sentences


def BiLSTMStack(width: int, depth: int, nI: int) -> Model[Sentences, Array]:
    """Each layer but the first adds to its input."""
    if width % 2 or depth < 1:
        raise ValueError("A BiLSTM needs an even width and at least one layer.")
    layers = [BiLSTM(width, width if number else nI) for number in range(depth)]
    return Model(
        "bilstm_stack",
        _stack,
        init=_init_layers,
        layers=layers,
        dims={"nO": width},
        attrs={"dropout_rate": 0.0},
    )


def _init_layers(model: Model, X: object = None, Y: object = None) -> None:
    for layer in model.layers:
        layer.initialize()


def _stack(model: Model, sentences: Sentences, is_train: bool) -> tuple[Array, Callable]:
    X, lengths = sentences
    steps = []
    for number, layer in enumerate(model.layers):
        mask = dropout_mask(model, X.shape, is_train)
        Y, backprop_layer = layer((X * mask if is_train else X, lengths), is_train)
        X = X + Y if number else Y
        if is_train:
            steps.append((number, mask, backprop_layer))

    def backprop(dY: Array) -> Array:
        for number, mask, backprop_layer in reversed(steps):
            dX = backprop_layer(dY) * mask
            dY = dY + dX if number else dX
        return dY

    return X, backprop


def BiLSTMEncoder(width: int, depth: int) -> Model[list[Array], list[Array]]:
    """The stack as the `encode` of `spacy.Tok2Vec.v2`, over whole Docs."""
    stack = BiLSTMStack(width, depth, width)
    return Model("bilstm_encoder", _encode, init=_init_layers, layers=[stack], dims={"nO": width})


def _encode(model: Model, docs: list[Array], is_train: bool) -> tuple[list[Array], Callable]:
    if not docs:
        return [], lambda dY: []
    lengths = np.array([len(doc) for doc in docs])
    Y, backprop = model.layers[0]((np.concatenate(docs), lengths), is_train)
    return _split(Y, lengths), lambda dY: _split(backprop(np.concatenate(dY)), lengths)


def _split(rows: Array, lengths: Sequence[int] | np.ndarray) -> list[Array]:
    ends = np.cumsum(lengths).tolist()
    return [rows[start:end] for start, end in zip([0, *ends], ends, strict=False)]


def SentenceEncoder(width: int, depth: int, embed_width: int) -> Model[list[Doc], list[Array]]:
    """A whole `tok2vec`. It reads each sentence by itself, and passes over white space."""
    return Model(
        "sentence_encoder",
        _encode_sentences,
        init=_init_sentences,
        layers=[WordEmbedding(embed_width), BiLSTMStack(width, depth, embed_width)],
        dims={"nO": width},
        attrs={"architecture": {"width": width, "depth": depth, "embed_width": embed_width}},
    )


def _init_sentences(model: Model, X: list[Doc] | None = None, Y: object = None) -> None:
    embed, stack = model.layers
    embed.initialize([token.text for doc in X or () for token in doc if not token.is_space])
    stack.initialize()


def _encode_sentences(
    model: Model, docs: list[Doc], is_train: bool
) -> tuple[list[Array], Callable]:
    if not docs:
        return [], lambda dY: []
    embed, stack = model.layers
    sizes = [len(doc) for doc in docs]
    columns = np.concatenate([doc.to_array([ORTH, IS_SPACE, SENT_START]) for doc in docs])
    is_start = columns[:, 2] == 1
    is_start[[start for start, n in zip(np.cumsum([0, *sizes]), sizes, strict=False) if n]] = True
    is_word = columns[:, 1] == 0
    lengths = np.bincount(np.cumsum(is_start)[is_word])
    strings = docs[0].vocab.strings
    X, backprop_embed = embed([strings[orth] for orth in columns[is_word, 0].tolist()], is_train)
    encoded, backprop_stack = stack((X, lengths), is_train)
    Y = np.zeros((len(columns), encoded.shape[1]), encoded.dtype)
    Y[is_word] = encoded
    return _split(Y, sizes), lambda dY: backprop_embed(backprop_stack(np.concatenate(dY)[is_word]))
