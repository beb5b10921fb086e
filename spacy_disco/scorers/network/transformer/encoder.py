"""A `tok2vec`: a pretrained transformer over each sentence, and BiLSTMs over its word vectors."""

from collections.abc import Callable
from importlib.util import find_spec
from typing import Any, Literal, get_args

from spacy.tokens import Doc
from thinc.api import Model

from ....errors import ModelError, SettingsError
from ..layers.affine import CPU, Array
from ..layers.encoder import BiLSTMStack, DocWords

Freeze = Literal["none", "words", "all"]


def TransformerEncoder(
    name: str,
    layers: int | None,
    freeze: Freeze,
    learn_rate_factor: float | None,
    width: int,
    depth: int,
) -> Model[list[Doc], list[Array]]:
    """The weights are fetched by `initialize`. A stored model brings its own, and needs no hub."""
    if not (find_spec("torch") and find_spec("transformers")):
        raise ModelError(
            "A transformer needs PyTorch and Hugging Face's library. "
            'Install them with: pip install "spacy-disco[transformers]"'
        )
    if freeze not in get_args(Freeze):
        raise SettingsError(f"The setting freeze cannot be {freeze!r}. Use none, words or all.")
    from .shim import PretrainedShim

    settings: dict[str, Any] = {"encoder": name, "encoder_layers": layers, "freeze": freeze}
    settings |= {"encoder_rate_factor": learn_rate_factor, "width": width, "depth": depth}
    return Model(
        "transformer_encoder",
        _forward,
        init=_init,
        layers=[BiLSTMStack(width, depth, None)],
        shims=[PretrainedShim(freeze, learn_rate_factor)],
        dims={"nO": width},
        attrs={"architecture": settings},
        ops=CPU,
    )


def shim_of(scorer: Model) -> Any:
    """The `PretrainedShim` of a span scorer, or `None` if it has another kind of encoder."""
    encoder = scorer.get_ref("tok2vec")
    return encoder.shims[0] if encoder.name == "transformer_encoder" else None


def fetch(model: Model) -> int:
    """Load the pretrained weights, unless the encoder has them as they came. Returns the width."""
    shim: Any = model.shims[0]
    shim.fetch(*map(model.attrs["architecture"].get, ("encoder", "encoder_layers")))
    return shim.width


def _init(model: Model, X: object = None, Y: object = None) -> None:
    model.layers[0].layers[0].set_dim("nI", fetch(model), force=True)
    model.layers[0].initialize()


def _forward(model: Model, docs: list[Doc], is_train: bool) -> tuple[list[Array], Callable]:
    if not docs:
        return [], lambda dY: []
    words = DocWords(docs)
    X, backprop_transformer = model.shims[0]((words.texts, words.lengths), is_train)
    Y, backprop_stack = model.layers[0]((X, words.lengths), is_train)
    return words.by_token(Y), lambda dY: backprop_transformer(backprop_stack(words.by_word(dY)))
