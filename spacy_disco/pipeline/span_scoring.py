"""The span scorer on spaCy's side: from Docs to its scores, and from Examples to its loss."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from weakref import WeakKeyDictionary

import numpy as np
from spacy.tokens import Doc, Token
from spacy.training import Example
from thinc.api import Model

from ..neural.decoding import span_scores
from ..neural.scorer import Batch
from ..neural.targets import Inventory, Targets
from ..parsing.pieces import cut
from ..parsing.pruning.span_scores import SpanScores
from .doc.anchors import load_stored
from .doc.sentences import ensure_sentences


class SpanScoring:
    """A model that has weights, and what its outputs mean."""

    def __init__(self, model: Model, inventory: Inventory, max_length: int) -> None:
        self.model, self.inventory, self._max_length = model, inventory, max_length
        self._gold: WeakKeyDictionary[Doc, list[tuple[list[int], Targets]]] = WeakKeyDictionary()

    def compiled(self) -> None:
        return None

    def scores(
        self, docs: Sequence[Doc], sentences: Iterable[tuple[int, list[Token], list[str]]]
    ) -> Iterator[list[SpanScores]]:
        """For each sentence, given by its Doc, tokens and words: the scores of its pieces."""
        pieces = [
            [(doc, [token.i for token in tokens[piece]]) for piece in cut(words, self._max_length)]
            for doc, tokens, words in sentences
        ]
        found = span_scores(self.model, Batch(docs, list(chain(*pieces))), self.inventory)
        return (list(islice(found, len(sentence))) for sentence in pieces)

    def batch(self, examples: Iterable[Example]) -> tuple[Batch, Targets]:
        """The gold sentences whose words are all tokens of the predicted Doc too."""
        docs: list[Doc] = []
        sentences, targets = [], []
        for example in examples:
            ensure_sentences(example.predicted)
            for tokens, expected in self._targets(example.reference):
                if (aligned := _aligned(example, tokens)) is not None:
                    sentences.append((len(docs), aligned))
                    targets.append(expected)
            docs.append(example.predicted)
        joined = Targets.join(targets)
        return Batch(docs, sentences, np.unique(joined.spans)), joined

    def _targets(self, reference: Doc) -> list[tuple[list[int], Targets]]:
        if reference not in self._gold:
            stored = (a for a in load_stored(reference) if len(a.tokens) <= self._max_length)
            found = [(a.tokens, self.inventory.targets(a.tree)) for a in stored]
            # Empty elements among the tokens would shift the rest.
            self._gold[reference] = [(t, gold) for t, gold in found if len(t) == len(gold.words)]
        return self._gold[reference]


def _aligned(example: Example, tokens: list[int]) -> list[int] | None:
    if np.array_equal(example.predicted.to_array("ORTH"), example.reference.to_array("ORTH")):
        return tokens
    to_predicted, to_reference = example.alignment.y2x, example.alignment.x2y
    found = [to_predicted[token] for token in tokens]
    if all(len(match) == 1 and len(to_reference[int(match[0])]) == 1 for match in found):
        return [int(match[0]) for match in found]
    return None
