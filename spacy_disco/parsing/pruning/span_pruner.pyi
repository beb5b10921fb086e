from collections.abc import Sequence

from ..input.scores import Mixing, SpanScores

class PartIndex:
    def __init__(
        self,
        columns: Sequence[int],
        n_parts: int,
        parts: Sequence[Sequence[int]],
        labels: Sequence[Sequence[int]],
        leads: bool,
    ) -> None: ...

class SpanPruner:
    def __init__(
        self, index: PartIndex, length: int, scores: SpanScores, mixing: Mixing
    ) -> None: ...
