from ...grammars.lcfrs import Lcfrs
from .builder import ForestBuilder
from .rules import RuleIndex

class Transitions:
    def __init__(self, grammar: Lcfrs, backwards: bool) -> None: ...

class Automaton(ForestBuilder):
    def __init__(
        self, rules: RuleIndex, max_edges: int, transitions: Transitions, beam: float
    ) -> None: ...
