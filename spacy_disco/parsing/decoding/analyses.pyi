from ...grammars.lexicon.lexicon import Lexicon
from ...trees.marks import Marks
from .objectives import Decoder

class Analyser:
    def __init__(
        self, decoder: Decoder, labels: list[str], marks: list[Marks], lexicon: Lexicon
    ) -> None: ...
