"""Learning which groups of dependents are phrases, from any parser's output over known trees."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from pydantic import NonNegativeInt, PositiveInt, TypeAdapter

from ..._util.threads import in_background
from ...grammars.grammar import Grammar, lowered_copy
from ...treebanks.schemes.punctuation import is_mark
from ...trees import Tree
from ..base import Dependencies
from ..functions import UNKNOWN, functions_by_word, must_skip_bare
from .candidates import LONGEST, Arcs
from .classifier import PhraseClassifier, candidate_sets, phrase_examples, word_examples
from .perceptron import Perceptron, Weights, fit
from .scorer import DependencyScorer
from .weighting import Rival

_WORDS_IN_ALL_EPOCHS, _MIN_EPOCHS, _MAX_EPOCHS = 200_000, 3, 8
_WORDS_FOR_A_COUNT = 100_000
"""In a larger treebank, a feature must occur more often to get weights."""


@dataclass(frozen=True, eq=False)
class DependencyModel:
    """What the dependencies of one annotation scheme say of the phrases of one treebank."""

    relations: frozenset[str]
    """Those of the scheme."""
    labels: tuple[str, ...]
    chains: Sequence[Sequence[int]]
    """The labels, by number, that training has seen together over one set of words."""
    phrase_weights: Weights
    functions: Sequence[str | None]
    function_counts: Sequence[Sequence[int]]
    """On leaves, and on phrases."""
    function_weights: Weights
    coverage: float
    """The share of the treebank's phrases that were among the candidates."""
    starter_words: Mapping[str, int] = field(default_factory=dict)
    """If it has learned from a starter and not from the grammar's treebank: the starter's words."""

    @classmethod
    def learn(
        cls, grammar: Grammar, examples: Iterable[tuple[Tree, Dependencies]]
    ) -> "DependencyModel | None":
        """Learn the phrases and functions as this grammar has them. It takes some examples."""
        chains: dict[tuple[str, ...], int] = {(): 0}
        numbers = {function: n for n, function in enumerate(grammar.functions.labels)}
        relations: set[str] = set()
        sentences, phrases, trees, n_gold = [], [], [], 0
        for original, parse in examples:
            if len(parse.words) > LONGEST:
                continue
            tree = grammar.heads.mark(lowered_copy(original, grammar.settings))
            arcs, gold = Arcs(parse), _chains(tree, parse)
            found = (gold.get(words, ()) for words in candidate_sets(arcs))
            phrases.append(np.array([chains.setdefault(c, len(chains)) for c in found], np.int32))
            trees.append(tree)
            sentences.append(arcs)
            n_gold += len(gold)
            relations.update(parse.relations)
        if len(chains) == 1:
            return None
        skips_bare = must_skip_bare(grammar, trees)
        by_word = (functions_by_word(tree, numbers, skips_bare) for tree in trees)
        functions = [np.array(pair, np.int32).T.ravel() for pair in by_word]
        n_words = sum(arcs.length for arcs in sentences)
        epochs = min(max(_WORDS_IN_ALL_EPOCHS // n_words, _MIN_EPOCHS), _MAX_EPOCHS)
        least = 2 + n_words // _WORDS_FOR_A_COUNT
        function_weights = in_background(
            lambda: fit(
                lambda n: word_examples(sentences[n]), functions, len(numbers), epochs, least
            )
        )
        weights = fit(lambda n: phrase_examples(sentences[n]), phrases, len(chains), epochs, least)
        labels = tuple(sorted({label for chain in chains for label in chain}))
        by_role = np.concatenate(functions).reshape(-1, 2).T
        return cls(
            frozenset(relations),
            labels,
            [list(map(labels.index, chain)) for chain in chains],
            weights,
            list(numbers),
            [np.bincount(row[row != UNKNOWN], minlength=len(numbers)).tolist() for row in by_role],
            function_weights(),
            sum(map(np.count_nonzero, phrases)) / n_gold,
        )

    @classmethod
    def from_dict(cls, content: dict[str, Any]) -> "DependencyModel":
        """Check all that compiled code will trust, and raise a `ValueError` for what is wrong."""
        model = cls(
            frozenset(map(str, content["relations"])),
            tuple(map(str, content["labels"])),
            TypeAdapter(list[list[int]]).validate_python(content["chains"]),
            _checked(Weights(*content["phrase_weights"])),
            TypeAdapter(list[str | None]).validate_python(content["functions"]),
            TypeAdapter(list[list[NonNegativeInt]]).validate_python(content["function_counts"]),
            _checked(Weights(*content["function_weights"])),
            min(max(0, float(content["coverage"])), 1),
            TypeAdapter(dict[str, PositiveInt]).validate_python(content["starter_words"]),
        )
        PhraseClassifier(model.phrase_weights, model.chains, len(model.labels))
        sizes = Perceptron(model.function_weights).n_classes, *map(len, model.function_counts)
        if sizes != (len(model.functions),) * 3:
            raise ValueError("the functions of the dependency scorer do not fit")
        return model

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"relations": sorted(self.relations)}

    def scorer(self, beside: Rival) -> DependencyScorer:
        return DependencyScorer(self, beside)


def _checked(weights: Weights) -> Weights:
    if not all((abs(values) < 1e6).all() for values in (weights.second, weights.bias)):
        raise ValueError("a wrong weight in the dependency scorer")
    return weights


def _chains(tree: Tree, parse: Dependencies) -> dict[int, tuple[str, ...]]:
    """The labels over each set of words, without its marks."""
    tagged = enumerate(zip(parse.words, parse.tags, strict=True))
    counted = sum(1 << place for place, (word, tag) in tagged if not is_mark(word, tag))
    spans = tree.spans()
    labels: dict[int, set[str]] = {}
    for node in tree.phrases():
        labels.setdefault(spans[node] & counted, set()).add(node.label)
    return {words: tuple(sorted(found)) for words, found in labels.items()}


def count_words(trees: Iterable[Tree]) -> Counter[str]:
    return Counter(word.lower() for tree in trees for word in tree.words)
