"""An encoder that sees the whole sentence: word vectors, then a stack of BiLSTMs."""

from collections.abc import Callable, Sequence

import numpy as np
from spacy.attrs import IS_SPACE, ORTH, SENT_START
from spacy.ml.staticvectors import StaticVectors
from spacy.tokens import Doc
from thinc.api import Model
from thinc.types import Ragged

from .affine import CPU, Array, dropout_mask
from .embedding import WordEmbedding
from .lstm import BiLSTM, Sentences

OWN_ENCODER = "sentence_encoder"


def BiLSTMStack(width: int, depth: int, nI: int | None) -> Model[Sentences, Array]:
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
        ops=CPU,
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
    Y, backprop = model.layers[0]((_on_cpu(docs), lengths), is_train)

    def as_they_came(rows: Array) -> list:
        return [model.ops.asarray(some) for some in _split(rows, lengths)]

    return as_they_came(Y), lambda dY: as_they_came(backprop(_on_cpu(dY)))


def _on_cpu(arrays: list[Array]) -> Array:
    return np.concatenate([CPU.asarray(rows) for rows in arrays])


def _split(rows: Array, lengths: Sequence[int] | np.ndarray) -> list[Array]:
    return np.split(rows, np.cumsum(lengths)[:-1])


class DocWords:
    """The words of some Docs in one row, sentence by sentence and without white space."""

    def __init__(self, docs: list[Doc]) -> None:
        self._sizes = [len(doc) for doc in docs]
        columns = np.concatenate([doc.to_array([ORTH, IS_SPACE, SENT_START]) for doc in docs])
        is_start, firsts = columns[:, 2] == 1, np.cumsum([0, *self._sizes])
        is_start[firsts[firsts < len(columns)]] = True
        self.is_word = columns[:, 1] == 0
        self.lengths = np.bincount(np.cumsum(is_start)[self.is_word])
        strings = docs[0].vocab.strings
        self.texts = [strings[orth] for orth in columns[self.is_word, 0].tolist()]

    def by_token(self, rows: Array) -> list[Array]:
        spread = np.zeros((len(self.is_word), rows.shape[1]), rows.dtype)
        spread[self.is_word] = rows
        return _split(spread, self._sizes)

    def by_word(self, docs: list[Array]) -> Array:
        return _on_cpu(docs)[self.is_word]


def SentenceEncoder(
    width: int, depth: int, embed_width: int, static_vectors: bool = False
) -> Model[list[Doc], list[Array]]:
    """A whole `tok2vec`. It reads each sentence by itself, and passes over white space."""
    layers: list[Model] = [WordEmbedding(embed_width), BiLSTMStack(width, depth, embed_width)]
    return Model(
        f"{OWN_ENCODER}_with_vectors" if static_vectors else OWN_ENCODER,
        _encode_sentences,
        init=_init_sentences,
        layers=[*layers, StaticVectors(embed_width)] if static_vectors else layers,
        dims={"nO": width},
        attrs={"architecture": {"width": width, "depth": depth, "embed_width": embed_width}},
        ops=CPU,
    )


def _init_sentences(model: Model, X: list[Doc] | None = None, Y: object = None) -> None:
    embed, stack, *static = model.layers
    embed.initialize([token.text for doc in X or () for token in doc if not token.is_space])
    stack.initialize()
    for layer in static:
        layer.initialize(X and X[:1])


def _encode_sentences(
    model: Model, docs: list[Doc], is_train: bool
) -> tuple[list[Array], Callable]:
    if not docs:
        return [], lambda dY: []
    (embed, stack, *static), words = model.layers, DocWords(docs)
    X, backprop_embed = embed(words.texts, is_train)
    if static:
        vectors, backprop_static = static[0](docs, is_train)
        X += words.by_word([vectors.dataXd])
    Y, backprop_stack = stack((X, words.lengths), is_train)

    def backprop(dY: list[Array]) -> list:
        dX = backprop_stack(words.by_word(dY))
        if static:
            d_vectors = static[0].ops.asarray(np.concatenate(words.by_token(dX)))
            backprop_static(Ragged(d_vectors, vectors.lengths))
        return backprop_embed(dX)

    return words.by_token(Y), backprop
