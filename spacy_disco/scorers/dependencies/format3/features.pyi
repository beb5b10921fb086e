class Arcs:
    length: int
    def __init__(
        self,
        words: list[str],
        tags: list[str],
        heads: list[int],
        relations: list[str],
        is_punctuation: list[bool],
    ) -> None: ...
