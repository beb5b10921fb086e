from ..productions import Floats, Ints
from .lexicon import Lexicon

class Smoother:
    def __init__(self, lexicon: Lexicon, by_ending: Ints) -> None: ...
    def smooth(
        self,
        rows: list[int],
        endings: list[tuple[int, int]] | None = None,
        rare_rows: list[int] | None = None,
    ) -> tuple[Floats, Floats, Ints]: ...
