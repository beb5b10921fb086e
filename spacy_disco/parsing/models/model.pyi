from ...grammars.productions import Floats

class Model:
    def __init__(self, counts: Floats, probabilities: Floats) -> None: ...
