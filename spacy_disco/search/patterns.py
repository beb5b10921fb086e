"""A pattern of either kind, ready to search with."""

from typing import NamedTuple

from ..trees import Node, Tree
from .filters import where
from .fragments import FragmentPattern, is_fragment
from .nodes import SearchedTree
from .syntax import PatternReader


class Match(NamedTuple):
    """One way in which a pattern fits a tree."""

    node: Node
    """The pattern's first node."""
    named: dict[str, Node]
    """The nodes that the pattern names, as `NP=subject` does."""


class Pattern:
    """A search pattern, in the syntax of the manual's page on searching.

    Args:
        text: Such as `VP[gaps>0] < VVINF`, or a fragment.

    Examples:
        >>> tree = next(read_treebank("starter:de"))
        >>> [node.label for node in Pattern("VP[gaps>0] < VVINF").find(tree)]
        ['VP']
    """

    def __init__(self, text: str) -> None:
        self.text = text
        self.categories: set[str] = set()
        if is_fragment(text):
            fragment = FragmentPattern(text)
            self._filter, self.labels = where(fragment.occurs_at), fragment.labels
        else:
            reader = PatternReader(text)
            self._filter, self.labels = reader.read(), reader.labels
            self.categories = reader.categories

    def find(self, tree: Tree) -> list[Node]:
        """The nodes that the pattern's first node can be, each once, top-down."""
        return [place.node for place in self._filter.keep(SearchedTree(tree).places)]

    def matches(self, tree: Tree) -> list[Match]:
        """Like `find`, with the named nodes. A node comes once for each way to choose those."""
        return [
            Match(place.node, dict(naming))
            for place in self._filter.keep(SearchedTree(tree).places)
            for naming in self._filter.namings(place)
        ]

    def __reduce__(self) -> tuple:
        return Pattern, (self.text,)

    def __repr__(self) -> str:
        return f"Pattern({self.text!r})"
