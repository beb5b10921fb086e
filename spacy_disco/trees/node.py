"""A node of a tree. `node.pxd` lists its fields again, for compiled code."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from typing import Any, SupportsIndex

from .marks import NO_MARKS, Marks

_MOST_LEVELS_TO_NEST = 50
"""`pickle` and `deepcopy` take several frames of the stack for each level of a tree."""


@dataclass(slots=True, eq=False, repr=False)
class Node:
    """A phrase, or a leaf: the part-of-speech tag of the word at `index`.

    Examples:
        >>> phrase = Node("NP", [Node("DT", index=0), Node("NN", index=1)])
        >>> print(Tree(Node("ROOT", [phrase]), ["the", "owl"]))
        (ROOT (NP (DT 0=the) (NN 1=owl)))
    """

    label: str
    """The kind of phrase, or the tag of a leaf."""
    children: list[Node] = field(default_factory=list)
    """A leaf has none."""
    index: int = -1
    """The position of a leaf's word in the sentence, from 0."""
    function: str | None = None
    """Its role in its parent, such as subject."""
    lemma: str | None = None
    """That of a leaf's word, if the treebank gives it."""
    morph: str | None = None
    """Its morphology, as the treebank writes it."""
    secondary: tuple[tuple[str, Node], ...] = ()
    """Further parents, each with the function that this node has there."""
    is_head: bool = False
    """Whether it is its parent's main child."""
    marks: Marks = NO_MARKS
    confidence: float | None = None
    """The parser's posterior for this label over these words."""
    fragment: int | None = None
    """The place in `Tree.derivation` of the fragment that gives this node its children or word."""
    attachment: int | None = None
    """The same for the fragment in which this node is a child."""
    trace: str | None = None
    """The type of the Penn Treebank trace, such as `ICH`, whose place this phrase has taken."""

    @property
    def is_leaf(self) -> bool:
        return self.index >= 0

    def walk(self) -> Iterator[Node]:
        """This node and all below it, each before its children, from left to right."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack += node.children[::-1]

    def bottom_up(self) -> list[Node]:
        """This node and all below it, each after its children."""
        nodes = [self]
        for node in nodes:
            nodes += node.children
        nodes.reverse()
        return nodes

    def __repr__(self) -> str:
        content = self.index if self.is_leaf else [child.label for child in self.children]
        return f"Node({self.label}{self.marks}, {content})"

    def __copy__(self) -> Node:
        return replace(self)

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        """Only a deep node is flattened, as that parts it from nodes that are pickled beside it."""
        level = self.children
        for _ in range(_MOST_LEVELS_TO_NEST):
            if not level:
                return object.__reduce_ex__(self, protocol)
            level = [child for node in level for child in node.children]
        return _from_rows, (_to_rows(self),)


def _to_rows(top: Node) -> list[dict[str, Any]]:
    """The fields of all nodes that `top` leads to, with numbers in place of nodes."""
    nodes, numbers = [top], {top: 0}

    def number(node: Node) -> int:
        if node not in numbers:
            numbers[node] = len(nodes)
            nodes.append(node)
        return numbers[node]

    names = [column.name for column in fields(Node)]
    rows = []
    for node in nodes:
        row = {name: getattr(node, name) for name in names}
        row["children"] = [number(child) for child in node.children]
        row["secondary"] = [(function, number(parent)) for function, parent in node.secondary]
        rows.append(row)
    return rows


def _from_rows(rows: list[dict[str, Any]]) -> Node:
    """Pickles refer to this function by its name."""
    nodes = [Node(**row) for row in rows]
    for node, row in zip(nodes, rows, strict=True):
        node.children = [nodes[child] for child in row["children"]]
        node.secondary = tuple((function, nodes[parent]) for function, parent in row["secondary"])
    return nodes[0]
