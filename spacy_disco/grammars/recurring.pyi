import numpy as np
from numpy.typing import NDArray

from .productions import Corpus, Ints
from .progress import Progress

def find_recurring(
    corpus: Corpus, min_count: int = 2, progress: Progress = ...
) -> tuple[Ints, NDArray[np.int64], Ints]: ...
