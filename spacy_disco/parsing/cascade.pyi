from ..grammars.functions.labelling import Labeller
from .chart.builder import ForestBuilder
from .decoding.analyses import Analyser
from .decoding.parses import Parse
from .input.sentence import Sentence
from .pruning.constraints import Constraints
from .pruning.dense import DenseChart
from .pruning.span_pruner import SpanPruner
from .settings import ParserSettings

class Stage:
    def __init__(
        self, parser: ForestBuilder, names: list[int], threshold: float = 0, k: int = 0
    ) -> None: ...

class Cascade:
    def __init__(
        self,
        quick_chart: DenseChart | None,
        full_chart: DenseChart | None,
        threshold: float,
        split: Stage | None,
        last: Stage,
        analyser: Analyser,
        labeller: Labeller,
        settings: ParserSettings,
    ) -> None: ...
    def parse(
        self,
        sentences: list[Sentence],
        pruners: list[SpanPruner | None],
        constraints: list[Constraints | None],
    ) -> list[list[Parse]]: ...
