"""The span scorer with one of our encoders, as plain settings that are stored with its weights."""

from typing import Any

from pydantic import Field
from spacy.util import registry
from thinc.api import Model

from ..._util.settings import Settings
from .scorer import own_encoder, spines_of
from .transformer.encoder import Freeze

TRANSFORMER_SETTINGS = {"encoder", "encoder_layers", "freeze", "encoder_rate_factor"}
BILSTM_SETTINGS = {"embed_width", "vectors"}
_SCORER = {"hidden_width", "product_width", "signal_width", "arc_width"}


class Architecture(Settings):
    """A field's default is what a model has that was stored without it. Presets choose others."""

    width: int = Field(192, ge=2, le=4096, multiple_of=2)
    depth: int = Field(3, ge=1, le=16)
    hidden_width: int = Field(160, ge=8, le=4096, multiple_of=8)
    arc_width: int = Field(0, ge=0, le=4096, multiple_of=16)
    product_width: int = Field(0, ge=0, le=4096)
    signal_width: int = Field(0, ge=0, le=4096)
    """It has no effect, but stored models and released configs name it."""

    embed_width: int = Field(128, ge=2, le=4096, multiple_of=2)
    vectors: str | None = None

    encoder: str | None = None
    encoder_layers: int | None = Field(None, ge=1)
    freeze: Freeze = "words"
    encoder_rate_factor: float | None = Field(0.1, ge=0)
    """`None` lets it follow the encoder's width."""

    @classmethod
    def of_model(cls, model: Model) -> "Architecture | None":
        """`None` if only the pipeline can build the encoder, from its config or its vectors."""
        encoder = model.get_ref("tok2vec")
        if not (own_encoder(model) or encoder.name == "transformer_encoder"):
            return None
        spines = spines_of(model)
        return cls(
            arc_width=spines.get_dim("nH") if spines else 0,
            hidden_width=model.get_dim("nH") - model.attrs["n_products"],
            product_width=model.attrs["n_products"],
            **encoder.attrs["architecture"],
        )

    def build(self) -> Model:
        return registry.resolve({"model": self.config()})["model"]

    def config(self) -> dict[str, Any]:
        """The `model` block of a spaCy config."""
        encoder = self.model_dump(include={"width", "depth"})
        if self.encoder is None:
            name, encoder["embed_width"] = "SentenceEncoder", self.embed_width
            encoder["static_vectors"] = self.vectors is not None
        else:
            name = "TransformerEncoder"
            encoder |= self.model_dump(include=TRANSFORMER_SETTINGS)
        return {
            "@architectures": "spacy_disco.SpanScorer.v1",
            **self.model_dump(include=_SCORER),
            "tok2vec": {"@architectures": f"spacy_disco.{name}.v1", **encoder},
        }
