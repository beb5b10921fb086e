"""The rules that derive a tree while they parse its words along a partitioning (section 6).

The words of a partitioning's node are those of a few maximal subtrees. Siblings among these that
are next to each other make up a run, which is one argument. A rule joins the runs of its children
where they touch, and builds each phrase whose children are then all there.
"""

from typing import NamedTuple

from ...trees import ROOT, Node, Tree
from ...trees.tree import fan_out
from ..productions import Symbol, yield_of
from .partitionings import Partitioning
from .rules import Argument, Build, HybridRule, Nonterminal

__all__ = ["induce"]


class _Run(NamedTuple):
    """The children of `parent` from `start` up to `end`. The root has the parent `None`."""

    parent: Node | None
    start: int
    end: int
    steps: list[int | Build]
    """Those that put the run on the stack, as `size` values."""
    size: int = 1


def induce(tree: Tree, partitioning: Partitioning) -> list[HybridRule]:
    """The rules of the one derivation, from the bottom up.

    A root with one child has a rule of its own, so that a clause is built by the same rules
    with and without a full stop. The nonterminals say all that any labelling needs: see
    `Nonterminal.labelled`.
    """
    if partitioning.span != (1 << len(tree)) - 1:
        raise ValueError("the partitioning is not one of the tree's words")
    subtrees = _Subtrees(tree)
    found: dict[int, tuple[Nonterminal, list[_Run]]] = {}
    rules = []
    for span, parts in partitioning.bottom_up():
        if parts:
            spans = sorted((part.span for part in parts), key=lambda span: span & -span)
            below = [found.pop(span) for span in spans]
        else:
            spans, leaf = [span], subtrees.leaf(span)
            below = [(subtrees.nonterminal(leaf, span), leaf)]
        runs = subtrees.join([run for _, runs in below for run in runs])
        program = tuple([step for run in runs for step in _as_one_value(run)])
        if program == (0,):  # A word that is no phrase by itself needs no rule.
            found[span] = below[0]
            continue
        found[span] = subtrees.nonterminal(runs, span, is_word=not parts), runs
        children = tuple([nonterminal for nonterminal, _ in below])
        rules.append(HybridRule(found[span][0], children, yield_of(spans), program))
    if len(tree.root.children) == 1:
        top, _ = found[partitioning.span]
        rules.append(HybridRule(Nonterminal.of(Symbol(ROOT)), (top,), ((0,),), (0, Build(1, ROOT))))
    return rules


def _as_one_value(run: _Run) -> list[int | Build]:
    return run.steps if run.size == 1 else [*run.steps, Build(run.size)]


def _gaps_before(bit: int, span: int) -> int:
    return fan_out(span & (2 * bit - 1)) - 1


def _symbol(node: Node) -> Symbol:
    """A phrase that has the label of the root is marked, as it is not the start symbol."""
    is_namesake = node.label == ROOT and not node.is_leaf
    marks = node.marks._replace(chain=(ROOT,)) if is_namesake else node.marks
    return Symbol(node.label, marks, node.is_leaf)


class _Subtrees:
    """The places of a tree's nodes."""

    def __init__(self, tree: Tree) -> None:
        spans = tree.spans()
        self._leaves = tree.leaves
        self._lone_root = tree.root if len(tree.root.children) == 1 else None
        self._children: dict[Node | None, list[Node]] = {node: node.children for node in spans}
        self._children[None] = [tree.root]
        self._places = {
            child: (parent, place)
            for parent, children in self._children.items()
            for place, child in enumerate(children)
        }
        self._first_bit = {node: span & -span for node, span in spans.items()}
        self._symbols: dict[Node | None, Symbol] = {node: _symbol(node) for node in spans}
        self._symbols[tree.root] = Symbol(ROOT)

    def leaf(self, span: int) -> list[_Run]:
        parent, place = self._places[self._leaves[span.bit_length() - 1]]
        return [_Run(parent, place, place + 1, [])]

    def join(self, runs: list[_Run]) -> list[_Run]:
        """The maximal runs that these make up, in the order of their first words."""
        by_start: dict[tuple[Node | None, int], _Run] = {}
        by_end: dict[tuple[Node | None, int], _Run] = {}
        for variable, (parent, start, end, _, _) in enumerate(runs):
            steps: list[int | Build] = [variable]
            size = 1
            while True:
                if left := by_end.pop((parent, start), None):
                    del by_start[parent, left.start]
                    start, steps, size = left.start, left.steps + steps, left.size + size
                if right := by_start.pop((parent, end), None):
                    del by_end[parent, right.end]
                    end, steps, size = right.end, steps + right.steps, size + right.size
                if not parent or parent is self._lone_root or end - start < len(parent.children):
                    break
                steps.append(Build(size, parent.label))
                parent, start = self._places[parent]
                end, size = start + 1, 1
            by_start[parent, start] = by_end[parent, end] = _Run(parent, start, end, steps, size)
        return sorted(
            by_start.values(), key=lambda run: self._first_bit[self._children[run[0]][run.start]]
        )

    def nonterminal(self, runs: list[_Run], span: int, is_word: bool = False) -> Nonterminal:
        arguments = []
        for parent, start, end, _, _ in runs:
            nodes = self._children[parent][start:end]
            starts = [_gaps_before(self._first_bit[node], span) for node in nodes]
            roots = tuple([self._symbols[node] for node in nodes])
            arguments.append(Argument(self._symbols.get(parent), roots, tuple(starts)))
        return Nonterminal(tuple(arguments), fan_out(span), is_word)
