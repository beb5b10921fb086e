from collections.abc import Sequence

from ...grammars.productions import Ints

N_FEATURES: int
UNKNOWN_WORD: int

def affixes_of(word: str) -> list[str]: ...

class Vocabulary:
    size: int
    def __init__(self, words: Sequence[str], affixes: Sequence[str]) -> None: ...
    def rows(self, words: list[str]) -> Ints: ...
