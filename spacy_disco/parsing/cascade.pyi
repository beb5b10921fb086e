from ..trees import Tree
from .chart.builder import ForestBuilder
from .decoding.analyses import Analyser
from .input.sentence import Sentence
from .pruning.dense import DenseChart
from .pruning.span_pruner import SpanPruner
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
        self, sentence: Sentence, words: list[str], pruner: SpanPruner | None = None
    ) -> list[Tree]: ...
