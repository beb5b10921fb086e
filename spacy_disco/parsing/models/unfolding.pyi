from ...grammars.lexicon.lexicon import Lexicon
from ..chart.builder import ForestBuilder
from ..decoding.analyses import Analyser
from ..decoding.objectives import Decoder
from .model import Model
from .sdcp import Programs

class HybridDecoder(Decoder):
    def __init__(
        self,
        builder: ForestBuilder,
        model: Model,
        programs: Programs,
        threshold: float,
        k: int,
        penalty: float,
    ) -> None: ...

class HybridAnalyser(Analyser):
    def __init__(self, decoder: HybridDecoder, lexicon: Lexicon) -> None: ...
