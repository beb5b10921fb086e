from collections.abc import Sequence

from ...grammars.grammar import Grammar
from .sentence import Sentence
from .trust import Trust

class WordReader:
    def __init__(self, grammar: Grammar) -> None: ...
    def label_of(self, tag: str | None) -> str | None: ...
    def read(
        self, words: Sequence[str], tags: Sequence[str | None] | None, trust: Trust
    ) -> Sentence: ...
