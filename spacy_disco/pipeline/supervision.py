"""Training the network on spaCy's Examples."""

from collections.abc import Iterable, Sequence
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np
from spacy.attrs import ORTH
from spacy.tokens import Doc
from spacy.training import Example

from ..scorers.network.adapter import NetworkScorer
from ..scorers.network.scorer import Batch, own_encoder
from ..scorers.network.shards import deal, run_shards
from ..scorers.network.targets import Targets
from .doc.anchors import load_stored
from .doc.sentences import ensure_sentences


class Supervisor:
    """Makes a network's input and targets, and keeps the targets for the next epoch."""

    def __init__(self, network: NetworkScorer, max_length: int) -> None:
        self.network, self._max_length = network, max_length
        self._gold: WeakKeyDictionary[Doc, list[tuple[list[int], Targets]]] = WeakKeyDictionary()

    def backprop(self, examples: Sequence[Example]) -> float:
        """Add the gradient of these examples' loss to the model's, and return the loss."""
        if own_encoder(self.network.model) is None:  # It may be a listener, or unsafe on threads.
            return self._backprop(*self.batch(examples))
        shards = [self.batch(some) for some in deal(examples, lambda each: len(each.predicted))]
        n_words = sum(len(targets.words) for _, targets in shards)
        return sum(run_shards([partial(self._backprop, *shard, n_words) for shard in shards]))

    def _backprop(self, batch: Batch, targets: Targets, n_words: int | None = None) -> float:
        scores, backprop = self.network.model.begin_update(batch)
        loss, gradient = self.network.loss(scores, targets, n_words)
        backprop(gradient)
        return loss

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
            found = [(a.tokens, self.network.outputs.targets(a.tree)) for a in stored]
            # Empty elements among the tokens would shift the rest.
            self._gold[reference] = [(t, gold) for t, gold in found if len(t) == len(gold.words)]
        return self._gold[reference]


def _aligned(example: Example, tokens: list[int]) -> list[int] | None:
    predicted, reference = example.predicted, example.reference
    if predicted is reference or np.array_equal(predicted.to_array(ORTH), reference.to_array(ORTH)):
        return tokens
    to_predicted, to_reference = example.alignment.y2x, example.alignment.x2y
    found = [to_predicted[token] for token in tokens]
    if all(len(match) == 1 and len(to_reference[int(match[0])]) == 1 for match in found):
        return [int(match[0]) for match in found]
    return None
