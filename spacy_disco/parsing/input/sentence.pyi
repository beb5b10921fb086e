from collections.abc import Iterable

import numpy as np

READING: np.dtype

class Sentence:
    def __init__(self, words: Iterable[bytes] = ()) -> None: ...
    def likeliest_tags(self, scores: np.ndarray | None = None) -> list[int]: ...
