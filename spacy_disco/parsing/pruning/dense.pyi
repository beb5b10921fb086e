import numpy as np
from numpy.typing import NDArray

from ...grammars.lcfrs import Lcfrs
from ..input.sentence import Sentence
from .boosting import Booster
from .boundaries import BoundaryFactors

class DenseGrammar:
    def __init__(self, pcfg: Lcfrs, chosen: NDArray[np.bool_] | bool = True) -> None: ...

class DenseChart:
    def __init__(
        self,
        grammar: DenseGrammar,
        max_lanes: int = 16,
        boundaries: BoundaryFactors | None = None,
        least: float = 0,
        booster: Booster | None = None,
    ) -> None: ...
    def posteriors(
        self, sentence: Sentence, threshold: float
    ) -> dict[tuple[int, int, int], float]: ...
