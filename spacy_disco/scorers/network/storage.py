"""A span scorer as plain values and arrays."""

from contextlib import nullcontext
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import srsly
from pydantic import TypeAdapter
from thinc.api import Model, noop

from ...errors import DiscoError, ModelError
from ...grammars.grammar import Grammar
from ...grammars.parts import Part, parts_of
from .architectures import Architecture
from .layers.affine import CPU, Affine
from .targets import OutputLabels
from .transformer.encoder import shim_of
from .transformer.files import load_encoder, store_encoder


def scorer_to_dict(
    model: Model, outputs: OutputLabels, folder: Path | None = None
) -> dict[str, Any]:
    """A pretrained encoder is written to the `folder`, if there is one."""
    architecture, shim = Architecture.of_model(model), shim_of(model)
    with shim.left_out() if shim else nullcontext():
        data = model.to_bytes()
    content: dict[str, Any] = {
        "architecture": architecture and architecture.model_dump(),
        "parts": outputs.parts,
        "offsets": outputs.offsets,
        "weights": np.frombuffer(data, np.uint8),
    }
    if outputs.skips_bare:  # For training that goes on later.
        content["skips_bare"] = True
    if shim:
        content["encoder"] = store_encoder(shim, folder)
    return content


def scorer_from_dict(
    content: dict[str, Any],
    model: Model | None,
    grammar: Grammar,
    name: str,
    folder: Path | None = None,
) -> tuple[Model, OutputLabels]:
    """Fill the `model`, or build one if there is none."""
    try:
        if model is None and content["architecture"] is None:
            raise ModelError(
                f"{name} has an encoder that only its pipeline's config can build. "
                "Use nlp.add_pipe('disco_parser', source=spacy.load(path))."
            )
        model = model or Architecture(**content["architecture"]).build()
        _load_weights(model, content["weights"].data)
        if "encoder" in content:  # Up to format 3, it was among the weights.
            load_encoder(shim_of(model), content["encoder"], folder, name)
        parts = TypeAdapter(list[Part]).validate_python(content["parts"])
        needed = (parts_of(s.label, s.marks) for s in grammar.rules.symbols if not s.is_tag)
        if not set(parts).issuperset(chain.from_iterable(needed)):
            raise ValueError("the scorer lacks a label of the grammar")
        offsets = content.get("offsets")  # These came with format 3.
        if offsets is not None:
            offsets = offsets.copy()  # Or they would keep the whole file in memory.
        outputs = OutputLabels(grammar, parts, offsets, bool(content.get("skips_bare")))
        if offsets is not None and offsets.shape != (outputs.columns[-1].stop,):
            raise ValueError("the scorer has other functions than the grammar")
    except DiscoError:
        raise
    except (ValueError, TypeError, LookupError, AttributeError) as error:
        cause = " ".join(str(error).split())
        raise ModelError(
            f"{name} is damaged, or does not fit the config's model: {cause}"
        ) from None
    return model, outputs


def _load_weights(model: Model, data: Any) -> None:
    """Without the layer `signals` of earlier releases, which only added a loss in training."""
    stored: Any = srsly.msgpack_loads(data)
    if "signals" not in stored["nodes"][0]["refs"]:
        model.from_dict(stored)
        return
    # thinc matches layers by their place in the tree, so a stand-in has to take those weights.
    del stored["nodes"][0]["refs"]["signals"]
    dims = {"nI": None, "nH": None}
    model.layers.append(Model("signals", noop, dims=dims, layers=[Affine(), Affine()], ops=CPU))
    try:
        model.from_dict(stored)
    finally:
        model.layers.pop()
