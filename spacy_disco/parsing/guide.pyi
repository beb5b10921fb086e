from ..grammars.productions import Ints
from .beliefs import Probabilities

class Guide:
    def __init__(self, tags: Probabilities, spans: Ints, parts: Probabilities) -> None: ...
