from collections.abc import Iterable

from .heads import HeadRules
from .tree import Tree

def count_named_heads(
    trees: Iterable[Tree], rules: HeadRules
) -> dict[tuple[str, tuple[str, ...], int], int]: ...
def mark_heads(tree: Tree, rules: HeadRules) -> None: ...
