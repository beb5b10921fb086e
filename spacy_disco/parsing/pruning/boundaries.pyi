from collections.abc import Sequence

import numpy as np

from ...grammars.boundaries.model import Boundaries
from ...grammars.productions import Symbol
from ..input.sentence import Sentence

class BoundaryFactors:
    def __init__(self, model: Boundaries, symbols: Sequence[Symbol]) -> None: ...
    def of(self, sentence: Sentence) -> np.ndarray: ...
