from collections.abc import Sequence
from typing import Any

from ...trees import Tree

class Parse:
    is_whole: bool
    def record(self, words: Sequence[str]) -> dict[str, Any]: ...
    def tree(self, words: Sequence[str]) -> Tree: ...
