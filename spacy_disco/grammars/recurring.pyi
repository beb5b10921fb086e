from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .productions import Corpus, Ints
from .progress import Progress

class Recurring(NamedTuple):
    preorder: Ints
    ends: NDArray[np.int64]
    counts: Ints
    nodes: Ints

def find_recurring(
    corpus: Corpus,
    min_count: int = 2,
    progress: Progress = ...,
    with_nodes: bool = False,
    groups: Ints | None = None,
) -> Recurring: ...
