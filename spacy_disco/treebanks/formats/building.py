"""What all readers share: their input, their errors, and the last steps to a valid tree."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeVar

from ...errors import TreebankError
from ...trees import ROOT, Node, Tree
from ...trees.traversal import shared_below, sort_below, top_down

T = TypeVar("T")

ABSENT = "--"
EMPTY_TAG = "-NONE-"
ROOT_LABELS = frozenset({ROOT, "VROOT", "TOP", "top", ""})


class Text(NamedTuple):
    """A decoded file, in blocks of whole lines."""

    name: str
    blocks: Iterable[str]
    dialect: str | None = None
    """That of a file of Penn brackets."""
    first_line: int = 1


class Malformed(Exception):
    """A fault at a line of the file that is being read."""

    def __init__(self, line: int | None, cause: str) -> None:
        super().__init__(cause)
        self.line = line
        self.lines = range(0)
        """All that are lost with it, if the reader had to guess where the tree ends."""

    def located(self, file: str) -> TreebankError:
        return TreebankError(
            f"{file}, line {self.line}: {self}" if self.line else f"{file}: {self}"
        )


class FailedParse(Malformed):
    """The `(())` that a parser writes for a sentence that it has no tree for."""


def build_each(build: Callable[[T], Tree], sentences: Iterable[T]) -> Iterator[Tree | Malformed]:
    """Build a tree from each sentence, and go on after those that fail."""
    for sentence in sentences:
        try:
            yield build(sentence)
        except Malformed as fault:
            yield fault


def optional(value: str | None) -> str | None:
    return value if value and value != ABSENT else None


def from_graph(
    root: Node, words: list[str], lines: dict[Node, int], parents: dict[Node, Node]
) -> Tree:
    """Join nodes, given with their line numbers. Those without a parent go under the root."""
    for node in lines:
        parents.get(node, root).children.append(node)
    reached = root.bottom_up()
    if len(reached) <= len(lines):
        attached = set(reached)
        node = next(node for node in lines if node not in attached)
        while node not in attached:
            attached.add(node)
            node = parents[node]
        raise Malformed(lines[node], f"a cycle: the phrase {node.label} contains itself")
    explicit_roots = [top for top in root.children if top.label in ROOT_LABELS and top.children]
    for top in explicit_roots:
        root.children.remove(top)
        root.children += top.children
    return tidy(Tree(root, words), dict.fromkeys(explicit_roots, root))


def tidy(tree: Tree, replaced: dict[Node, Node] | None = None) -> Tree:
    """Drop phrases without words and secondary edges to what is gone, and sort children."""
    if not sort_below(tree.root):
        for node in tree.root.bottom_up():
            node.children = [child for child in node.children if child.children or child.is_leaf]
        tree.sort()
    if shared := shared_below(tree.root):
        kept = set(top_down(tree.root))
        for node in shared:
            edges = ((name, (replaced or {}).get(above, above)) for name, above in node.secondary)
            node.secondary = tuple(edge for edge in edges if edge[1] in kept)
    return tree


def keep_leaves(tree: Tree, leaves: list[Node]) -> Tree:
    """Drop the other words, in place, and the phrases that hold nothing else."""
    tree.words = [tree.words[leaf.index] for leaf in leaves]
    if tree.offsets:
        tree.offsets = [tree.offsets[leaf.index] for leaf in leaves]
    positions = {leaf: index for index, leaf in enumerate(leaves)}
    for node in tree.root.bottom_up():
        node.index = positions.get(node, -1)
    return tidy(tree)
