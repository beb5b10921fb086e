from collections.abc import Sequence

from ...grammars.productions import Symbol
from ..input.scores import Mixing, PhraseScores
from ..input.sentence import Sentence

class LabelIndex:
    def __init__(self, phrases: Sequence[str], symbols: Sequence[Symbol]) -> None: ...

class PhraseTable:
    def __init__(
        self, index: LabelIndex, sentence: Sentence, opinions: Sequence[tuple[PhraseScores, Mixing]]
    ) -> None: ...
