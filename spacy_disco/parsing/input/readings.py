"""From words, and the tags that they may come with, to the engine's readings."""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ...grammars.grammar import Grammar
from ...grammars.lexicon.lexicon import Emission
from ...treebanks.schemes import SCHEMES
from .sentence import Sentence, pack_readings
from .spellings import tag_spellings, word_spellings

_CACHED_WORDS = 50_000
_UNSEEN_COUNT = 0.01
"""The count of a word with a tag that it is said to have and that the lexicon denies it."""
_DOUBT = 1e-4
"""The odds on a reading that contradicts the given tag, once those tags have left no parse."""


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

    def read(self, words: Sequence[str], tags: Sequence[str | None], strict: bool) -> Sentence:
        """With `strict`, a word has its given tag; without, that tag is only likely."""
        return Sentence(
            [
                self._cached(word, tag, index == 0, strict)
                for index, (word, tag) in enumerate(zip(words, tags, strict=True))
            ]
        )

    def _readings(self, word: str, tag: str | None, is_first: bool, strict: bool) -> bytes:
        if not word.isalnum() or not word.isascii():
            known = (spelling for spelling in word_spellings(word) if spelling in self._lexicon)
            word = next(known, None) or unicodedata.normalize("NFC", word)
        emission = self._lexicon.emission(word, is_first)
        if tag and self.label_of(tag):
            emission = self._given(emission, self._matching(tag), 0.0 if strict else _DOUBT)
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
