from collections.abc import Sequence

from ...grammars.boundaries.model import Boundaries
from ...grammars.productions import Symbol

class BoundaryFactors:
    def __init__(self, model: Boundaries, symbols: Sequence[Symbol]) -> None: ...
