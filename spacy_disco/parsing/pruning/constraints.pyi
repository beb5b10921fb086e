from collections.abc import Iterable

ANY: int

class Constraints:
    def __init__(
        self,
        length: int,
        counted: int,
        phrases: Iterable[tuple[int, int, bool, bool]],
        runs: Iterable[tuple[int, int]],
        boosts: Iterable[tuple[int, int, int, float]],
    ) -> None: ...
