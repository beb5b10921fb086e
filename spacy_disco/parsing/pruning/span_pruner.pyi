from ...grammars.productions import Ints
from .span_scores import Probabilities

class SpanPruner:
    def __init__(self, tags: Probabilities, spans: Ints, parts: Probabilities) -> None: ...
