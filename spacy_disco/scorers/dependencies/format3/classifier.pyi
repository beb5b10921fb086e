from collections.abc import Sequence

import numpy as np

from .features import Arcs

class SpanClassifier:
    def __init__(
        self, weights: Sequence[np.ndarray], chains: Sequence[Sequence[int]], n_parts: int
    ) -> None: ...
    def predict(self, arcs: Arcs, least: float) -> tuple[np.ndarray, np.ndarray]: ...
