from collections.abc import Iterable, Sequence

from ...parsing.input.scores import SpanScores
from .layers.affine import Array
from .vocabulary import Vocabulary

class CompiledNetwork:
    def __init__(
        self,
        *,
        vocabulary: Vocabulary,
        frequent_words: list[str],
        embeddings: Array,
        layers: Sequence[Sequence[Array]],
        words: Sequence[Array],
        ends: Sequence[Array],
        labels: Sequence[Array],
        spans: Sequence[Array],
        spines: Sequence[Array] | None,
        n_products: int,
        n_tags: int,
        n_functions: int,
        n_parts: int,
        lowest_logit: float,
        hint_floor: float,
    ) -> None: ...
    def __call__(self, sentences: Iterable[Iterable[str]]) -> tuple[list[SpanScores], Array]: ...
