from collections.abc import Sequence

from ...grammars.productions import Symbol

class Booster:
    def __init__(self, phrases: Sequence[str], symbols: Sequence[Symbol]) -> None: ...
