"""The compiled form of a scorer with our own encoder, kept as fresh as its weights."""

from operator import is_
from threading import Lock

import numpy as np
from thinc.api import Model

from .decoding import HINT_FLOOR
from .layers.affine import weights_of
from .layers.embedding import Lookup
from .network import CompiledNetwork
from .scorer import LOWEST_LOGIT, own_encoder, spines_of
from .targets import OutputLabels

_FREQUENT_WORDS = 512
"""Their products with the first layer are kept."""


class Compiler:
    """Packs the weights again when they have changed.

    Loading and `use_params` put other arrays in the model. An optimizer may change an array in
    place, and so may the averages that `use_params` is given, but any step moves the biases.
    """

    def __init__(self, model: Model, outputs: OutputLabels) -> None:
        self._model, self._outputs = model, outputs
        self._network: CompiledNetwork | None = None
        self._arrays: list[np.ndarray] = []
        self._biases = b""
        self._lock = Lock()

    def network(self) -> CompiledNetwork | None:
        """`None` if the encoder is another one."""
        if (encoder := own_encoder(self._model)) is None:
            return None
        embed, stack = encoder.layers
        nodes = (self._model, *self._model.layers, embed, *stack.layers)
        if spines := spines_of(self._model):
            nodes += (*spines.layers,)
        with self._lock:
            arrays = [array for node in nodes for array in weights_of(node, *node.param_names)]
            biases = b"".join([array.tobytes() for array in arrays if array.ndim == 1])
            if biases != self._biases or not all(map(is_, arrays, self._arrays)):
                self._network = self._compile(embed, stack)
                self._arrays, self._biases = arrays, biases
            return self._network

    def _compile(self, embed: Model, stack: Model) -> CompiledNetwork:
        model, grammar = self._model, self._outputs.grammar
        W, b = weights_of(model.get_ref("words"), "W", "b")
        spines = spines_of(model)
        return CompiledNetwork(
            vocabulary=Lookup.of(embed).vocabulary,
            frequent_words=embed.attrs["words"][:_FREQUENT_WORDS],
            embeddings=weights_of(embed, "E")[0],
            layers=[weights_of(layer, "W", "U", "b") for layer in stack.layers],
            words=(W, self._outputs.for_parsing(b)),
            ends=weights_of(model.get_ref("ends"), "W", "b"),
            labels=weights_of(model.get_ref("labels"), "W", "b"),
            spans=weights_of(model, "widths", "span_W", "span_b"),
            spines=weights_of(spines.layers[0], "W", "b") if spines else None,
            n_products=model.attrs["n_products"],
            n_tags=self._outputs.columns[0].stop,
            n_functions=len(grammar.functions.labels),
            n_parts=len(self._outputs.parts),
            lowest_logit=LOWEST_LOGIT,
            hint_floor=HINT_FLOOR,
        )
