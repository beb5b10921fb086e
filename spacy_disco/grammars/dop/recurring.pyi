from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._util.progress import Progress
from ..productions import Corpus, Ints

MAX_HEIGHT: int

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
