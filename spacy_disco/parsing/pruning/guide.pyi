from ..input.scores import Hints
from .constraints import Constraints
from .phrase_table import PhraseTable
from .span_pruner import SpanPruner

class Guide:
    def __init__(
        self,
        spans: SpanPruner | None = None,
        phrases: PhraseTable | None = None,
        constraints: Constraints | None = None,
        functions: Hints | None = None,
    ) -> None: ...
