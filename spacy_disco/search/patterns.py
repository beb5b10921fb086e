"""A pattern of any kind, ready to search with."""

import warnings
from collections.abc import Iterable, Mapping
from functools import cached_property, partial
from typing import Any, Literal, NamedTuple

from ..errors import PatternError
from ..trees import Node, Tree
from .blocks import Block
from .fragments import is_fragment, read_as_pattern
from .hints import USE_TREGEX, Hints
from .macros import expand
from .query import Query
from .reading import Reading, pattern_error
from .syntax import NativeReader
from .tregex import TregexReader

Syntax = Literal["native", "tregex"]


class Match(NamedTuple):
    """One way in which a pattern fits a tree."""

    node: Node
    """The pattern's first node."""
    named: dict[str, Node]
    """The nodes that the pattern names, as `NP=subject` does."""


class Pattern:
    """A search pattern, in a syntax of the manual's page on searching.

    Args:
        text: Such as `VP[gaps>0] < VVINF`, or a fragment.
        syntax: With `"tregex"`, the text is read as Tregex reads it. A word that it matches is
            given as the node of its tag.
        skip_punctuation: Pass over punctuation in the relations that are about order.
        once: Let a node match only once, however many ways there are.
        macros: Names, and the text that takes their place in the pattern.

    Raises:
        PatternError: If the text is malformed, or later if a search takes too much work.

    Examples:
        >>> tree = next(read_treebank("starter:de"))
        >>> [node.label for node in Pattern("VP[gaps>0] < VVINF").find(tree)]
        ['VP']
    """

    def __init__(
        self,
        text: str,
        *,
        syntax: Syntax = "native",
        skip_punctuation: bool = False,
        once: bool = False,
        macros: Mapping[str, str] | None = None,
    ) -> None:
        if syntax not in ("native", "tregex"):
            raise PatternError(f"the syntax must be 'native' or 'tregex', not {syntax!r}")
        self.text, self.syntax = text, syntax
        self._options: dict[str, Any] = {
            "syntax": syntax,
            "skip_punctuation": skip_punctuation,
            "once": once,
            "macros": dict(macros or {}),
        }
        self.reading = _read_with_macros(text, syntax, macros or {})
        if skip_punctuation and not self.reading.is_tregex and is_fragment(self.reading.text):
            cause = "it gives all children of its phrases, so it cannot skip punctuation"
            raise pattern_error(text, None, cause, kind="fragment")
        self._compile = partial(Query, self.reading, skip_punctuation=skip_punctuation)
        self.query = self._compile(once=once)
        self.names = self.reading.names
        self.labels, self.categories = self.reading.labels, self.reading.categories
        self._hints = None if self.reading.is_tregex else Hints(self)

    def find(self, tree: Tree) -> list[Node]:
        """The nodes that the pattern's first node can be, each once, top-down."""
        return [match.node for match in self._search(self._query_once, tree)]

    def matches(self, tree: Tree) -> list[Match]:
        """Like `find`, with the named nodes. A node comes once for each way to choose those.

        In Tregex's syntax it comes once for each way to choose all nodes, as in Tregex.
        """
        return self._search(self.query, tree)

    @cached_property
    def _query_once(self) -> Query:
        return self._compile(once=True)

    def _search(self, query: Query, tree: Tree) -> list[Match]:
        hints = self._hints
        block = Block.from_trees([tree], query.attributes if hints else query.columns)
        if hints:
            hints.note(block)
            if sign := hints.sign_of_tregex:
                warnings.warn(f"pattern {self.text!r}: {sign} {USE_TREGEX}", stacklevel=3)
            if sign or hints.is_settled:
                self._hints = None
        return to_matches(query, tree, query.locate(block))

    def __reduce__(self) -> tuple:
        return partial(Pattern, **self._options), (self.text,)

    def __repr__(self) -> str:
        given = (f", {k}={v!r}" for k, v in self._options.items() if v and v != "native")
        return f"Pattern({self.text!r}{''.join(given)})"


def to_matches(query: Query, tree: Tree, rows: Iterable[tuple[int, ...]]) -> list[Match]:
    """The matches for what `Query.locate` gave for this tree."""
    nodes: list[Node] = []
    matches = []
    for _, top, *numbers in rows:
        nodes = nodes or list(tree.root.walk())
        named = {name: nodes[n] for name, n in zip(query.names, numbers, strict=True) if n >= 0}
        matches.append(Match(nodes[top], named))
    return matches


def _read_with_macros(text: str, syntax: Syntax, macros: Mapping[str, str]) -> Reading:
    expanded, origins = expand(text, macros)
    try:
        return TregexReader(expanded).read() if syntax == "tregex" else _read_native(expanded)
    except PatternError as error:
        if expanded == text or error.position is None:
            raise
        cause = f"{error.cause} (with its macros, the pattern is {expanded!r})"
        raise pattern_error(text, origins[error.position], cause) from None


def _read_native(text: str) -> Reading:
    if is_fragment(text):
        return read_as_pattern(text)
    try:
        return NativeReader(text).read()
    except PatternError as error:
        if not _is_tregex(text):
            raise
        raise pattern_error(text, error.position, f"{error.cause}. {USE_TREGEX}") from None


def _is_tregex(text: str) -> bool:
    try:
        TregexReader(text).read()
    except PatternError:
        return False
    return True
