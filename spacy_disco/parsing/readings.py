"""From words, and the tags that they may come with, to the engine's readings."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ..grammars.grammar import Grammar
from ..grammars.lexicon import Emission
from .sentence import READING, Sentence

_CACHED_WORDS = 50_000
_UNSEEN_COUNT = 0.01
"""The count of a word with a tag that it is said to have and that the lexicon denies it."""
_DOUBT = 1e-4
"""The odds on a reading that contradicts the given tag, once those tags have left no parse."""
_NEGLIGIBLE = 1e-6
"""A tag with less than this share of a word is not worth a reading."""


class Reader:
    def __init__(self, grammar: Grammar) -> None:
        self._lexicon = grammar.lexicon
        labels = np.array([tag.label for tag in grammar.rules.symbols[: grammar.rules.n_tags]])
        self._splits = {label: labels == label for label in labels.tolist()}
        self._cached = lru_cache(_CACHED_WORDS)(self._readings)

    def knows(self, tag: str) -> bool:
        return tag in self._splits

    def read(self, words: Sequence[str], tags: Sequence[str | None], strict: bool) -> Sentence:
        """With `strict`, a word has its given tag; without, that tag is only likely."""
        return Sentence(
            [
                self._cached(word, tag, index == 0, strict)
                for index, (word, tag) in enumerate(zip(words, tags, strict=True))
            ]
        )

    def _readings(self, word: str, tag: str | None, is_first: bool, strict: bool) -> bytes:
        emission = self._lexicon.emission(word, is_first)
        if tag is not None:
            emission = self._given(emission, tag, 0.0 if strict else _DOUBT)
        joint = emission.probability * self._lexicon.tag_totals
        tags = np.flatnonzero(joint > _NEGLIGIBLE * joint.max())
        readings = np.empty(len(tags), READING)
        readings["tag"] = tags
        for name, values in emission._asdict().items():
            readings[name] = values[tags]
        return readings.tobytes()

    def _given(self, emission: Emission, tag: str, doubt: float) -> Emission:
        probability, share, entry = emission
        splits = self._splits[tag]
        if not probability[splits].any():
            unseen = _UNSEEN_COUNT / self._lexicon.tag_totals[splits].sum()
            probability = np.where(splits, unseen, probability)
        factor = np.where(splits, 1.0, doubt)
        return Emission(probability * factor, share * factor, entry)
