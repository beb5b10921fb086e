"""From words, and the tags that they may come with, to the engine's readings."""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ...grammars.grammar import Grammar
from ...grammars.lexicon.lexicon import Emission
from ...treebanks.schemes import SCHEMES
from .sentence import Sentence, pack_readings
from .spellings import tag_spellings, word_spellings

Trust = Literal["binding", "likely", "doubtful", "preferred"]
"""What a given tag is. It is the word's only one; the guess of a tagger that knows such text better
than the lexicon, or worse; or binding but for a last resort."""

_CACHED_WORDS = 50_000
_UNSEEN_COUNT = 0.01
"""The count of a word with a tag that it is said to have and that the lexicon denies it."""
_LAST_RESORT = 1e-4
"""The odds on a reading that contradicts the given tag, once those tags have left no parse."""
_DOUBTS = {"likely": (0.003, 0.1), "doubtful": (0.2, 1.0)}
"""The odds on a reading that contradicts a tagger, for an unknown word and for a frequent one."""
_HALF_KNOWN = 5
"""The count of a word whose odds lie halfway between those two."""
_LEAST_SHARE = 0.1
"""A tagger's choice has at least this share of one occurrence of the word."""
_NEGLIGIBLE = 1e-4


class WordReader:
    def __init__(self, grammar: Grammar) -> None:
        self._lexicon = grammar.lexicon
        self._scheme = SCHEMES[grammar.settings.scheme]
        tags = grammar.rules.symbols[: grammar.rules.n_tags]
        self._labels = np.array(grammar.rules.tags, object)
        self._splits = np.array([tag.marks.split for tag in tags], object)
        self._known = set(self._labels)
        self._cached = lru_cache(_CACHED_WORDS)(self._readings)
        self.label_of = lru_cache(4096)(self._label_of)

    def _label_of(self, tag: str | None) -> str | None:
        """The grammar's spelling of a tag, if it has one."""
        return next((label for label in tag_spellings(tag or "") if label in self._known), None)

    def read(self, words: Sequence[str], tags: Sequence[str | None], trust: Trust) -> Sentence:
        return Sentence(
            [
                self._cached(word, tag, index == 0, trust)
                for index, (word, tag) in enumerate(zip(words, tags, strict=True))
            ]
        )

    def _readings(self, word: str, tag: str | None, is_first: bool, trust: Trust) -> bytes:
        if not word.isalnum() or not word.isascii():
            known = (spelling for spelling in word_spellings(word) if spelling in self._lexicon)
            word = next(known, None) or unicodedata.normalize("NFC", word)
        emission = self._lexicon.emission(word, is_first)
        if tag and self.label_of(tag) and trust in _DOUBTS:
            count = self._lexicon.count(word, is_first)
            emission = self._weighed(emission, tag, count, *_DOUBTS[trust])
        elif tag and self.label_of(tag):
            emission = self._given(
                emission, self._matching(tag), _LAST_RESORT * (trust == "preferred")
            )
        return pack_readings(*emission, self._lexicon.tag_totals)

    def _matching(self, tag: str) -> NDArray[np.bool_]:
        """The grammar's splits of a tag; just one, if the tag has the features that name it."""
        matching = self._labels == self.label_of(tag)
        if split := self._scheme.tag_split(tag):
            narrowed = matching & (self._splits == split)
            return narrowed if narrowed.any() else matching
        return matching

    def _given(self, emission: Emission, tags: NDArray[np.bool_], doubt: float) -> Emission:
        probability, share, entry = emission
        if not probability[tags].any():
            unseen = _UNSEEN_COUNT / self._lexicon.tag_totals[tags].sum()
            probability = np.where(tags, unseen, probability)
        factor = np.where(tags, 1.0, doubt)
        return Emission(probability * factor, share * factor, entry)

    def _weighed(
        self, emission: Emission, tag: str, count: float, if_unknown: float, if_frequent: float
    ) -> Emission:
        probability, share, entry = emission
        tags, totals = self._matching(tag), self._lexicon.tag_totals
        doubt = if_unknown + (if_frequent - if_unknown) * count / (count + _HALF_KNOWN)
        # A tagger that is wrong about a tag's features is more often right about the tag.
        factor = np.where(self._labels == self.label_of(tag), doubt**0.5, doubt)
        least = _LEAST_SHARE * (probability @ totals) / (1 + count)
        if not (mass := probability[tags] @ totals[tags]):
            probability = np.where(tags, least / totals[tags].sum(), probability)
        factor[tags] = max(least / mass, 1) if mass else 1
        joint = probability * factor * totals
        kept = joint > _NEGLIGIBLE * joint.max()
        return Emission(probability * factor * kept, share * factor, entry)
