from collections.abc import Sequence

from ..chart.forest import Forest
from ..models.model import Model

class Decoder:
    def __init__(
        self,
        forest: Forest,
        model: Model,
        categories: Sequence[int],
        unsplit: Sequence[int],
        k: int,
        penalty: float,
    ) -> None: ...
