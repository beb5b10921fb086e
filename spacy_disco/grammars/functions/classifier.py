"""The classifier that gives a parsed tree its grammatical functions, and through them its heads."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...trees import Tree
from ...trees.heads import HeadRules
from .labelling import Labeller

MAX_FUNCTIONS = 64
_MAX_ROWS = 1 << 16
_UPDATES = 1_000_000
"""About this many examples are enough, so a large treebank takes fewer passes."""


@dataclass(frozen=True)
class Functions:
    labels: Sequence[str | None]
    """`None` comes first, and also stands for the functions that are too rare to be here."""
    weights: NDArray[np.float32]

    @classmethod
    def learn(cls, trees: Sequence[Tree], heads: HeadRules) -> "Functions":
        counts = Counter(node.function for tree in trees for node in tree.root.bottom_up())
        epochs = min(max(_UPDATES // counts.total(), 1), 10)
        del counts[None]
        labels = [None, *(function for function, _ in counts.most_common(MAX_FUNCTIONS - 1))]
        if not counts:
            return cls(labels, np.zeros((1, 1), np.float32))
        labeller = Labeller(labels, heads)
        for tree in trees:
            labeller.observe(tree)
        return cls(labels, labeller.fit(_MAX_ROWS, epochs))
