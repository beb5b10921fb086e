from collections.abc import Sequence

from ...grammars.hybrid.tables import Sdcp

class Programs:
    def __init__(self, sdcp: Sdcp, tags: Sequence[str]) -> None: ...
