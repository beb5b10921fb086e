import numpy as np
from numpy.typing import NDArray

from ....parsing.input.scores import PhraseScores
from .layer import SpineLogits

N_LEVELS: int
N_DISTANCES: int

def arc_rows(lengths: list[int]) -> NDArray[np.int32]: ...
def sample_phrases(
    logits: SpineLogits, lengths: list[int], labels: tuple[str, ...]
) -> list[PhraseScores]: ...
