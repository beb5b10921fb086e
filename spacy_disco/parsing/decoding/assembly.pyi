from ..chart.builder import ForestBuilder
from .analyses import Analyser

class Assembler:
    def __init__(
        self, analyser: Analyser, parser: ForestBuilder, penalty: float, encloses_marks: bool
    ) -> None: ...
