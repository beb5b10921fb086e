"""Learning which groups of dependents are phrases, from any parser's output over known trees."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ...grammars.grammar import Grammar, transformed
from ...grammars.parts import Part, chains_of, ordered_parts
from ...parsing.pruning.span_scores import Mixing, SpanScores
from ...trees import Tree
from .classifier import SpanClassifier, fit
from .features import Arcs

_EPOCHS = 4
_ROWS_A_WORD, _MAX_ROWS = 16, 1 << 21
_LEAST_PROBABILITY = 3e-4


class DependencyParse(NamedTuple):
    words: list[str]
    tags: list[str]
    heads: list[int]
    """Positions. A root has its own."""
    relations: list[str]

    def piece(self, words: slice) -> "DependencyParse":
        heads = [head - words.start for head in self.heads[words]]
        return DependencyParse(self.words[words], self.tags[words], heads, self.relations[words])

    def arcs(self) -> Arcs:
        tags, is_punctuation = map(_short_tag, self.tags), map(_is_punctuation, self.words)
        return Arcs(self.words, list(tags), self.heads, self.relations, list(is_punctuation))


@lru_cache(4096)
def _short_tag(tag: str) -> str:
    """A small treebank has too few examples of each `N|soort|ev|basis|zijd|stan`."""
    return "|".join(tag.split("|")[:2])


def _is_punctuation(word: str) -> bool:
    return not word.isalnum() and all(
        c == "`" or (unicodedata.category(c)[0] == "P" and c not in "%&#§@") for c in word
    )


@dataclass(frozen=True)
class DependencyScorer:
    parts: Sequence[Part]
    chains: Sequence[Sequence[int]]
    """The parts, by number, that training has seen together over one span."""
    weights: Sequence[np.ndarray]

    @classmethod
    def learn(
        cls,
        grammar: Grammar,
        examples: Iterable[tuple[Tree, DependencyParse]],
        parts: Sequence[Part] | None = None,
    ) -> "DependencyScorer | None":
        """It predicts the nodes of the trees as this grammar binarizes them, or these `parts`.

        Without examples there is no scorer.
        """
        numbers: dict[tuple[Part, ...], int] = {}
        counts: Counter[tuple[Part, ...]] = Counter()
        sentences, nodes = [], []
        for tree, parse in examples:
            found = {span: tuple(c) for span, c in chains_of(transformed(tree, grammar)).items()}
            counts.update(found.values())
            rows = [(s, e - 1, numbers.setdefault(c, len(numbers))) for (s, e), c in found.items()]
            sentences.append(parse.arcs())
            nodes.append(np.array(rows, np.int32))
        if not sentences:
            return None
        parts = parts or ordered_parts(grammar.rules.symbols, counts.elements())
        places = {part: place for place, part in enumerate(parts)}
        chains = [[places[part] for part in chain if part in places] for chain in numbers]
        n_words = sum(arcs.length for arcs in sentences)
        n_rows = min(1 << (_ROWS_A_WORD * n_words).bit_length(), _MAX_ROWS)
        return cls(parts, chains, fit(sentences, nodes, chains, n_rows, _EPOCHS))

    def scores(self, parse: DependencyParse, mixing: Mixing | None = None) -> SpanScores:
        spans, parts = self._classifier.predict(parse.arcs(), _LEAST_PROBABILITY)
        return SpanScores(None, spans, parts, None, mixing)

    @cached_property
    def _classifier(self) -> SpanClassifier:
        return SpanClassifier(self.weights, self.chains, len(self.parts))
