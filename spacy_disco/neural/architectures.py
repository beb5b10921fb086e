"""The span scorer with its own encoder, as plain settings that can be stored with its weights."""

from typing import Any

from pydantic import Field
from thinc.api import Model

from .._util.settings import Settings
from .encoder import SentenceEncoder
from .scorer import SpanScorer, own_encoder


class Architecture(Settings):
    width: int = Field(192, ge=2, le=4096, multiple_of=2)
    depth: int = Field(3, ge=1, le=16)
    embed_width: int = Field(128, ge=2, le=4096, multiple_of=2)
    hidden_width: int = Field(160, ge=8, le=4096, multiple_of=8)
    product_width: int = Field(0, ge=0, le=4096)
    signal_width: int = Field(0, ge=0, le=4096)

    @classmethod
    def of_model(cls, model: Model) -> "Architecture | None":
        """`None` if the encoder is another one, which only the pipeline's config can build."""
        if (encoder := own_encoder(model)) is None:
            return None
        return cls(
            hidden_width=model.get_dim("nH") - model.attrs["n_products"],
            product_width=model.attrs["n_products"],
            signal_width=model.get_ref("signals").get_dim("nH") if model.has_ref("signals") else 0,
            **encoder.attrs["architecture"],
        )

    def build(self) -> Model:
        return SpanScorer(
            SentenceEncoder(self.width, self.depth, self.embed_width),
            self.hidden_width,
            self.product_width,
            self.signal_width,
        )

    def config(self) -> dict[str, Any]:
        """The `model` block of a spaCy config."""
        encoder = self.model_dump(include={"width", "depth", "embed_width"})
        return {
            "@architectures": "spacy_disco.SpanScorer.v1",
            **self.model_dump(exclude=set(encoder)),
            "tok2vec": {"@architectures": "spacy_disco.SentenceEncoder.v1", **encoder},
        }
