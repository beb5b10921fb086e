from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...trees import Tree
from ...trees.heads import HeadRules

class Labeller:
    def __init__(
        self,
        labels: Sequence[str | None],
        heads: HeadRules,
        weights: NDArray[np.float32] | None = None,
    ) -> None: ...
    def label(self, tree: Tree, hints: NDArray[np.float32] | None = None) -> None: ...
    def observe(self, tree: Tree) -> None: ...
    def fit(self, max_rows: int, epochs: int) -> NDArray[np.float32]: ...
