from ...grammars.dop.reduction import Reduction
from .model import Model

class ReductionIndex:
    def __init__(self, reduction: Reduction, n_rules: int) -> None: ...

class ReductionSums(Model):
    def __init__(self, index: ReductionIndex) -> None: ...
