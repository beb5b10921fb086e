from ..grammars.lexicon import Lexicon
from .analyses import Analyser
from .builder import ForestBuilder
from .model import Model
from .objectives import Decoder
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
