from collections.abc import Sequence

from .span_scores import Mixing, SpanScores

class PartIndex:
    def __init__(
        self,
        columns: Sequence[int],
        n_parts: int,
        n_functions: int,
        parts: Sequence[Sequence[int]],
        labels: Sequence[Sequence[int]],
    ) -> None: ...

class SpanPruner:
    def __init__(
        self, index: PartIndex, length: int, scores: SpanScores, mixing: Mixing
    ) -> None: ...
