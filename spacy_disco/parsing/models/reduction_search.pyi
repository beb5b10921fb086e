from .model import Model
from .reduction_model import ReductionIndex

class ReductionLogs:
    def __init__(self, index: ReductionIndex) -> None: ...

class ReductionModel(Model):
    def __init__(self, index: ReductionIndex, logs: ReductionLogs) -> None: ...
