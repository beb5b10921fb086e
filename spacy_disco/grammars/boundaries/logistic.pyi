from collections.abc import Iterable, Mapping

import numpy as np

from ...trees import Tree

SLOTS: int

class BoundaryClassifier:
    def __init__(self, weights: np.ndarray) -> None: ...

class BoundaryTrainer:
    def observe(
        self, trees: Iterable[Tree], slots: Mapping, tags: Mapping, usual: Mapping
    ) -> None: ...
    def fit(self, n_rows: int) -> np.ndarray: ...
