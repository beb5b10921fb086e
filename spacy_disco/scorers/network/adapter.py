"""The network as a `Scorer`."""

from collections.abc import Iterable, Sequence
from typing import cast

from spacy.tokens import Doc
from thinc.api import Model

from ...grammars.grammar import Grammar
from ...parsing.input.scores import SpanScores
from ...trees import Tree
from ..base import Evidence, Scorer
from .compiling import Compiler
from .decoding import span_scores, with_phrases
from .scorer import Batch, Logits, own_encoder, spines_of
from .spines.layer import logits_of
from .targets import OutputLabels, Targets

_SPINES_ON_OWN_ENCODER = 0.25
"""The weight of their loss. At 1, they take too much of that small encoder from the spans."""


class NetworkScorer(Scorer):
    """A model with weights, which training changes in place, and what its outputs mean."""

    mixing = None

    def __init__(self, model: Model, outputs: OutputLabels) -> None:
        self.model, self.outputs, self.parts = model, outputs, outputs.parts
        self._compiler = Compiler(model, outputs)

    @classmethod
    def initialized(
        cls, model: Model, grammar: Grammar, trees: Sequence[Tree], docs: Sequence[Doc]
    ) -> "NetworkScorer":
        """With fresh weights, for the grammar's labels and the words of the Docs."""
        outputs = OutputLabels.learn(grammar, trees)
        model.initialize(X=Batch(docs, []), Y=outputs.no_logits())
        return cls(model, outputs)

    @property
    def needs_docs(self) -> bool:  # type: ignore[override]
        """Another package's encoder does, and goes through thinc."""
        return own_encoder(self.model) is None

    def loss(
        self, scores: Logits, targets: Targets, n_words: int | None = None
    ) -> tuple[float, Logits]:
        weight = _SPINES_ON_OWN_ENCODER if own_encoder(self.model) else 1
        return self.outputs.loss(scores, targets, n_words, weight)

    def score(self, sentences: Sequence[Evidence]) -> Iterable[SpanScores]:
        if compiled := self._compiler.network():
            scores, projected = compiled([sentence.words for sentence in sentences])
            if (spines := spines_of(self.model)) is None:
                return scores
            lengths = [len(sentence.words) for sentence in sentences]
            logits = logits_of(spines, projected, lengths)
            return with_phrases(scores, logits, lengths, self.outputs.phrases)
        docs: list[Doc] = []
        places = []
        for sentence in sentences:
            if not docs or docs[-1] is not sentence.doc:
                docs.append(cast(Doc, sentence.doc))
            places.append((len(docs) - 1, list(sentence.tokens)))
        return span_scores(self.model, Batch(docs, places), self.outputs)
