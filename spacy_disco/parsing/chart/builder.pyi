from .forest import Forest
from .rules import RuleIndex

class ForestBuilder:
    def __init__(self, rules: RuleIndex, max_edges: int) -> None: ...
    @property
    def forest(self) -> Forest: ...
