from collections.abc import Iterator

from ...trees import Tree
from .building import Malformed, Text

class Scan:
    def tree(self) -> Tree | None: ...

def scan_files(names: list[str | None], max_size: int) -> list[Scan | None]: ...
def read(text: Text) -> Iterator[Tree | Malformed]: ...
