"""Word vectors from the word itself, its affixes and its shape."""

from array import array
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
from spacy.lang.lex_attrs import word_shape
from thinc.api import Model

from ..parsing.input.spellings import word_spellings
from .kernels import add_rows, sum_rows
from .layers import normal
from .lstm import Array

_MIN_WORD_COUNT, _MIN_AFFIX_TYPES = 2, 3
_UNKNOWN = 0
_WORD_DROPOUT = 1.5
"""A word is hidden as often as this count is to its own, so that unknown words get trained."""
_AFFIX_DROPOUT = 0.1


def WordEmbedding(width: int) -> Model[Sequence[str], Array]:
    """Half the width is the word's own vector, and half the sum of its affixes'.

    The vocabulary is that of the words given to `initialize`.
    """
    return Model(
        "word_embedding",
        _forward,
        init=_init,
        dims={"nO": width},
        params={"E": None},
        attrs={"words": [], "counts": [], "affixes": []},
    )


def _affixes(word: str) -> list[str]:
    marked = f"<{word.lower()}>"
    prefixes = [marked[:n] for n in (2, 3, 4)]
    return [f"shape {word_shape(word)}", *prefixes, *(marked[-n:] for n in range(2, 8))]


def _init(model: Model, X: Sequence[str] | None = None, Y: object = None) -> None:
    counts = Counter(word.lower() for word in X or ())
    common = {word: n for word, n in counts.most_common() if n >= _MIN_WORD_COUNT}
    types = Counter(
        affix for word in sorted(set(X or ())) for affix in dict.fromkeys(_affixes(word))
    )
    affixes = [affix for affix, n in types.most_common() if n >= _MIN_AFFIX_TYPES]
    model.attrs.update(words=list(common), counts=list(common.values()), affixes=affixes)
    model.set_param("E", normal(0.1, 1 + len(common) + len(affixes), model.get_dim("nO") // 2))


class _Vocabulary:
    """Lookup tables, which are built from the model's attributes and never stored or copied."""

    def __init__(self, attrs: dict) -> None:
        self.source = words = attrs["words"]
        self._words = {word: row for row, word in enumerate(words, 1)}
        self._affixes = {affix: row for row, affix in enumerate(attrs["affixes"], 1 + len(words))}
        self.hiding = _WORD_DROPOUT / (_WORD_DROPOUT + np.array([1, *attrs["counts"]]))
        self.rows = lru_cache(50_000)(self._rows)

    def __reduce__(self) -> tuple:
        return type(None), ()

    def _rows(self, word: str) -> bytes:
        if not (word.isascii() and word.isalnum()):
            word = next((s for s in word_spellings(word) if s.lower() in self._words), word)
        affixes = [self._affixes.get(affix, -1) for affix in _affixes(word)]
        return array("i", [self._words.get(word.lower(), _UNKNOWN), *affixes]).tobytes()


def _forward(model: Model, words: Sequence[str], is_train: bool) -> tuple[Array, Callable]:
    vocabulary = model.attrs.get("lookup")
    if vocabulary is None or vocabulary.source is not model.attrs["words"]:
        vocabulary = model.attrs["lookup"] = _Vocabulary(model.attrs)
    rows = np.frombuffer(b"".join(map(vocabulary.rows, words)), np.int32)
    rows = rows.reshape(len(words), 1 + len(_affixes("")))
    own, affixes = rows[:, :1].copy(), rows[:, 1:].copy()
    if is_train:
        own[np.random.random(own.shape) < vocabulary.hiding[own]] = _UNKNOWN
        affixes[np.random.random(affixes.shape) < _AFFIX_DROPOUT] = -1
    table = np.asarray(model.get_param("E"))

    def backprop(dY: Array) -> list:
        if not model.has_grad("E"):
            model.set_grad("E", np.zeros_like(table))
        for chosen, half in zip((own, affixes), np.split(dY, 2, axis=1), strict=True):
            add_rows(np.asarray(model.get_grad("E")), chosen, np.ascontiguousarray(half))
        return []

    return np.concatenate((sum_rows(table, own), sum_rows(table, affixes)), axis=1), backprop
