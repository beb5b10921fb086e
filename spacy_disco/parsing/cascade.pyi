from ..trees import Tree
from .analyses import Analyser
from .builder import ForestBuilder
from .dense import DenseChart
from .guide import Guide
from .sentence import Sentence
from .settings import ParserSettings

class Stage:
    def __init__(self, parser: ForestBuilder, threshold: float = 0, k: int = 0) -> None: ...

class Cascade:
    def __init__(
        self,
        quick_chart: DenseChart | None,
        full_chart: DenseChart | None,
        threshold: float,
        split: Stage | None,
        last: Stage,
        analyser: Analyser,
        settings: ParserSettings,
    ) -> None: ...
    def parse(
        self, sentence: Sentence, words: list[str], guide: Guide | None = None
    ) -> list[Tree]: ...
