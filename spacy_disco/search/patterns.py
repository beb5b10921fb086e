"""A pattern of either kind, ready to search with."""

from ..trees import Node, Tree
from .filters import where
from .fragments import FragmentPattern, is_fragment
from .nodes import SearchedTree
from .syntax import PatternReader


class Pattern:
    """`VP[gaps>0] < VVINF`, or a fragment. See docs/search.md for the syntax."""

    def __init__(self, text: str) -> None:
        self.text = text
        if is_fragment(text):
            fragment = FragmentPattern(text)
            self._filter, self.labels = where(fragment.occurs_at), fragment.labels
        else:
            reader = PatternReader(text)
            self._filter, self.labels = reader.read(), reader.labels

    def find(self, tree: Tree) -> list[Node]:
        """The nodes that the pattern's first node can be, each once, top-down."""
        return [place.node for place in self._filter(SearchedTree(tree).places)]

    def __reduce__(self) -> tuple:
        return Pattern, (self.text,)

    def __repr__(self) -> str:
        return f"Pattern({self.text!r})"
