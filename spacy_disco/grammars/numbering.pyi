from collections.abc import Iterable

from ..trees import Tree
from ..trees.marks import Marks
from .productions import Ints, Yield

def number_nodes(
    trees: Iterable[Tree],
) -> tuple[
    list[tuple[str, Marks, bool]],
    list[tuple[int, tuple[int, ...], Yield, str | None]],
    Ints,
    Ints,
    Ints,
]: ...
