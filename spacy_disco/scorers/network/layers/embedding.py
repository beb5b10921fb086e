"""Word vectors from the word itself, its affixes and its shape."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np
from thinc.api import Model

from ..kernels import add_rows, sum_rows
from ..shards import in_turn, random_numbers
from ..vocabulary import UNKNOWN_WORD, Vocabulary, affixes_of
from .affine import CPU, Array, normal

WORD_EMBEDDING = "word_embedding"
_MIN_WORD_COUNT, _MIN_AFFIX_TYPES = 2, 3
_WORD_DROPOUT = 1.5
"""A word is hidden as often as this count is to its own, so that unknown words get trained."""
_AFFIX_DROPOUT = 0.1


def WordEmbedding(width: int) -> Model[Sequence[str], Array]:
    """Half the width is the word's own vector, and half the sum of its affixes'.

    The vocabulary is that of the words given to `initialize`.
    """
    return Model(
        WORD_EMBEDDING,
        _forward,
        init=_init,
        dims={"nO": width},
        params={"E": None},
        attrs={"words": [], "counts": [], "affixes": []},
        ops=CPU,
    )


def _init(model: Model, X: Sequence[str] | None = None, Y: object = None) -> None:
    counts = Counter(word.lower() for word in X or ())
    common = {word: n for word, n in counts.most_common() if n >= _MIN_WORD_COUNT}
    types = Counter(
        affix for word in sorted(set(X or ())) for affix in dict.fromkeys(affixes_of(word))
    )
    affixes = [affix for affix, n in types.most_common() if n >= _MIN_AFFIX_TYPES]
    model.attrs.update(words=list(common), counts=list(common.values()), affixes=affixes)
    model.set_param("E", normal(0.1, 1 + len(common) + len(affixes), model.get_dim("nO") // 2))


class Lookup:
    """Tables that are built from the model's attributes, and never stored or copied."""

    def __init__(self, attrs: dict) -> None:
        self._source = attrs["words"]
        self.vocabulary = Vocabulary(attrs["words"], attrs["affixes"])
        self.hiding = _WORD_DROPOUT / (_WORD_DROPOUT + np.array([1, *attrs["counts"]]))
        self.has_gradient = np.zeros(self.vocabulary.size, bool)
        """For each row of the table."""

    def __reduce__(self) -> tuple:
        return type(None), ()

    @classmethod
    def of(cls, model: Model) -> "Lookup":
        lookup = model.attrs.get("lookup")
        if lookup is None or lookup._source is not model.attrs["words"]:
            lookup = model.attrs["lookup"] = cls(model.attrs)
        return lookup


def _forward(model: Model, words: Sequence[str], is_train: bool) -> tuple[Array, Callable]:
    lookup = Lookup.of(model)
    rows = lookup.vocabulary.rows(list(words))
    own, affixes = rows[:, :1].copy(), rows[:, 1:].copy()
    if is_train:
        draws = random_numbers().random(rows.shape)
        own[draws[:, :1] < lookup.hiding[own]] = UNKNOWN_WORD
        affixes[draws[:, 1:] < _AFFIX_DROPOUT] = -1
    table = np.asarray(model.get_param("E"))

    def add_to_gradient(dY: Array) -> None:
        if not model.has_grad("E"):
            model.set_grad("E", np.zeros_like(table))
        has_gradient = Lookup.of(model).has_gradient
        for chosen, half in zip((own, affixes), np.split(dY, 2, axis=1), strict=True):
            add_rows(np.asarray(model.get_grad("E")), chosen, np.ascontiguousarray(half))
            has_gradient[chosen[chosen >= 0]] = True

    def backprop(dY: Array) -> list:
        in_turn(lambda: add_to_gradient(dY))
        return []

    return np.concatenate((sum_rows(table, own), sum_rows(table, affixes)), axis=1), backprop
