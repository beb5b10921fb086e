from collections.abc import Iterable

import numpy as np

from ...grammars.productions import Floats, Ints

READING: np.dtype

def pack_readings(probability: Floats, share: Floats, entry: Ints, tag_counts: Floats) -> bytes: ...

class Sentence:
    def __init__(self, words: Iterable[bytes]) -> None: ...
    def likeliest_tags(self, scores: np.ndarray | None = None) -> list[int]: ...
