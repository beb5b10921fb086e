from ..base import Dependencies

LONGEST: int

class Arcs:
    length: int
    def __init__(self, parse: Dependencies) -> None: ...
