from ..grammars.functions.labelling import Labeller
from .chart.builder import ForestBuilder
from .decoding.analyses import Analyser
from .decoding.assembly import Assembler
from .decoding.parses import Parse
from .input.sentence import Sentence
from .pruning.dense import DenseChart
from .pruning.guide import Guide
from .settings import ParserSettings

class Stage:
    def __init__(
        self,
        parser: ForestBuilder,
        labels: list[int],
        is_split: bool,
        threshold: float = 0,
        k: int = 0,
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
        assembler: Assembler,
        labeller: Labeller,
        settings: ParserSettings,
    ) -> None: ...
    def parse(
        self,
        sentences: list[Sentence],
        guides: list[Guide],
    ) -> list[list[Parse]]: ...
