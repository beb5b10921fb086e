from .agenda import AgendaParser
from .dense import DenseChart
from .guide import Guide
from .objectives import Decoder
from .sentence import Sentence
from .settings import ParserSettings

class Stage:
    def __init__(self, parser: AgendaParser, threshold: float = 0, k: int = 0) -> None: ...

class Cascade:
    def __init__(
        self,
        quick_chart: DenseChart | None,
        full_chart: DenseChart | None,
        threshold: float,
        split: Stage | None,
        last: Stage,
        decoder: Decoder,
        settings: ParserSettings,
    ) -> None: ...
    def parse(
        self, sentence: Sentence, guide: Guide | None = None
    ) -> tuple[bool, float, list[tuple[float, list[tuple[int, int, int, float]]]]]: ...
