from collections.abc import Iterable, Sequence

ANY: int
UNNAMED: int

class Constraints:
    def __init__(
        self,
        spans: Iterable[tuple[int, int, int, Sequence[int], Sequence[int]]],
        counts: Sequence[bool],
    ) -> None: ...
