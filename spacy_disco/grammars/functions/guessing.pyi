from ...trees.heads import HeadRules

class HeadGuesser:
    def __init__(self, heads: HeadRules) -> None: ...
