from collections.abc import Iterable

class Forest:
    def __init__(
        self, edges: Iterable[tuple[int, int, int, float]] = (), goal: int = -1
    ) -> None: ...
    def posteriors(self) -> tuple[float, list[float]]: ...
