"""The classifier that gives a parsed tree its grammatical functions, and through them its heads."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from ..._util.threads import in_background
from ...trees import Tree
from ...trees.heads import HeadRules
from ...trees.traversal import top_down
from .coverage import has_functions, omits_functions
from .labelling import Labeller

MAX_FUNCTIONS = 64
_MAX_ROWS = 1 << 16
_UPDATES = 1_000_000
"""About this many examples are enough, so a large treebank takes fewer passes."""
_function_of = attrgetter("function")


@dataclass(frozen=True)
class Functions:
    labels: Sequence[str | None]
    """`None` comes first, and also stands for the functions that are too rare to be here."""
    weights: NDArray[np.float32]

    @classmethod
    def start_learning(cls, trees: Sequence[Tree], heads: HeadRules) -> Callable[[], "Functions"]:
        """Take the examples, after which the trees may change. The call waits for the result."""
        if omits_functions(trees):
            trees = list(filter(has_functions, trees)) or trees
        bottom_up = (reversed(top_down(tree.root)) for tree in trees)
        counts = Counter(map(_function_of, chain.from_iterable(bottom_up)))
        epochs = min(max(_UPDATES // counts.total(), 1), 10)
        del counts[None]
        labels = [None, *(function for function, _ in counts.most_common(MAX_FUNCTIONS - 1))]
        if not counts:
            return lambda: cls(labels, np.zeros((1, 1), np.float32))
        labeller = Labeller(labels, heads)
        for tree in trees:
            labeller.observe(tree)
        return in_background(lambda: cls(labels, labeller.fit(_MAX_ROWS, epochs)))
