"""A pattern of either kind, ready to search with."""

from ..trees import Node, Tree
from .filters import where
from .fragments import Fragment, is_fragment
from .places import Sentence
from .syntax import Reader


class Pattern:
    """`VP[gaps>0] < VVINF`, or a fragment. See docs/search.md for the syntax."""

    def __init__(self, text: str) -> None:
        self.text = text
        if is_fragment(text):
            fragment = Fragment(text)
            self._filter, self.labels = where(fragment.occurs_at), fragment.labels
        else:
            reader = Reader(text)
            self._filter, self.labels = reader.read(), reader.labels

    def find(self, tree: Tree) -> list[Node]:
        """The nodes that the pattern's first node can be, each once, top-down."""
        return [place.node for place in self._filter(Sentence(tree).places)]

    def __reduce__(self) -> tuple:
        return Pattern, (self.text,)

    def __repr__(self) -> str:
        return f"Pattern({self.text!r})"
