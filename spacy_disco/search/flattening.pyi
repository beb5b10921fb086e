from collections.abc import Iterable

from ..trees import Tree

SEPARATOR: bytes
CONFIDENCE_UNIT: float

def flatten(
    trees: Iterable[Tree], names: Iterable[str]
) -> tuple[dict[str, memoryview], dict[str, bytes]]: ...
def confidence_number(confidence: float) -> int: ...
