from collections.abc import Sequence

from ...grammars.lcfrs import Lcfrs

class RuleIndex:
    def __init__(self, grammar: Lcfrs, parts: Sequence[tuple[int, ...]]) -> None: ...
