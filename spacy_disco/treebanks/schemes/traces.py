"""Penn Treebank traces as discontinuous constituents (Evang and Kallmeyer 2011, section 3).

A phrase that stands away from its head moves to the place of its trace. Its words stay where they
are, so branches cross. The Wall Street Journal ties the two with `(NP (-NONE- *T*-1))`, and CRAFT
with `(NP-1 (-NONE- *T*))`.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import NamedTuple

from ...errors import SettingsError
from ...trees import Node, Tree
from ...trees.traversal import top_down
from ..formats.building import EMPTY_TAG, keep_leaves

TRACE_TYPES = ("T", "ICH", "EXP", "RNR")
SURROUNDING = "T-PRN"
"""The `*T*` of a quotation that surrounds its matrix clause, which the paper counts apart."""
REPORTED_TYPES = ("T", SURROUNDING, "ICH", "EXP", "RNR")

Dropped = Counter[tuple[str, str]]
"""The traces that moved nothing, by type and reason."""

_TRACE = re.compile(rf"\*({'|'.join(TRACE_TYPES)})\*(?:-([0-9]+))?")
_WH = re.compile(r"^WH?(?=[A-Z]+P$)|^WH")  # The historical corpora have WNP for WHNP.
_ANY_INDEX = re.compile(r"(?:^|[-=])[0-9]+(?=$|[-=])")
_IDENTITY_INDEX = re.compile(r"(?:^|-)([0-9]+)(?=$|[-=])")  # `NP=2` marks gapping instead.


def resolve_traces(
    tree: Tree, reattach: Collection[str] = TRACE_TYPES, dropped: Dropped | None = None
) -> Tree:
    """Reattach the phrases of these types of trace, in place, and note the type in `Node.trace`.

    Then drop all empty elements, the phrases that hold nothing else, and all indices. A tree that
    has only empty elements keeps them, as a tree cannot be without words.

    Args:
        tree: A tree that may have Penn's traces. It is also the result.
        reattach: The types of trace, such as `["T", "RNR"]`.
        dropped: Counts the traces that could move nothing, by their reason.

    Examples:
        >>> resolve_traces(next(read_treebank("starter:en"))).is_discontinuous
        True
    """
    leaves = tree.leaves
    empty = [leaf for leaf in leaves if leaf.label == EMPTY_TAG]
    drops_leaves = 0 < len(empty) < len(leaves)
    if reattach and drops_leaves and any(_TRACE.fullmatch(tree.words[e.index]) for e in empty):
        _Reattachment(tree, Counter() if dropped is None else dropped).run(reattach)
    for node in top_down(tree.root):
        if node.function and not node.function.isalpha():
            node.function = _without_indices(node.function) or None
    if drops_leaves:
        keep_leaves(tree, [leaf for leaf in leaves if leaf.label != EMPTY_TAG])
    return tree


def without_traces(tree: Tree) -> Tree:
    """A copy with no empty element, even if that leaves no word. It may need its heads again."""
    copy = resolve_traces(tree.copy())
    if EMPTY_TAG in copy.tags:
        return keep_leaves(copy, [])
    if len(copy) < len(tree):
        for node in top_down(copy.root):
            node.is_head = False
    return copy


def overt_words(tree: Tree) -> list[str]:
    return [tree.words[leaf.index] for leaf in tree.leaves if leaf.label != EMPTY_TAG]


def trace_types(choice: str | bool | Iterable[str] | None) -> tuple[str, ...]:
    """Read the user's `all`, `none`, `T,RNR` or `["*T*", "*RNR*"]`."""
    if choice is None or isinstance(choice, bool):
        return TRACE_TYPES if choice else ()
    given = choice.replace(",", " ").split() if isinstance(choice, str) else choice
    names = [str(name).strip("*").upper() for name in given]
    if names in (["ALL"], ["NONE"]):
        return trace_types(names == ["ALL"])
    if unknown := [name for name in names if name not in TRACE_TYPES]:
        raise SettingsError(
            f"There is no type of trace {unknown[0]!r} to reattach. "
            f"Choose all, none, or some of {','.join(TRACE_TYPES)}."
        )
    return tuple(name for name in TRACE_TYPES if name in names)


def require_reattached_only(tree: Tree, types: Collection[str]) -> None:
    """A phrase cannot move back, so whatever read the tree must not have reattached more."""
    if len(types) == len(TRACE_TYPES):
        return
    for node in tree.root.bottom_up():
        if node.trace and (kind := node.trace.removesuffix("-PRN")) not in types:
            raise SettingsError(
                f"The setting reattach leaves out *{kind}*, but these trees have it reattached "
                "already. Give the corpus reader, or `convert`, the same value for reattach."
            )


class _Trace(NamedTuple):
    type: str
    coindex: str | None
    placeholder: Node
    """The empty phrase whose place the antecedent takes."""
    position: int


class _Reattachment:
    """The moves in one tree, which still has its empty elements."""

    def __init__(self, tree: Tree, dropped: Dropped) -> None:
        self.dropped = dropped
        self.parents = {child: node for node in tree.root.walk() for child in node.children}
        self.overt = sum(1 << leaf.index for leaf in tree.leaves if leaf.label != EMPTY_TAG)
        self.words = {node: span & self.overt for node, span in tree.spans().items()}
        self.indexed: dict[str, list[Node]] = defaultdict(list)
        for node in tree.root.walk():
            for index in _IDENTITY_INDEX.findall(node.function or ""):
                self.indexed[index].append(node)
        self.traces: dict[Node, _Trace] = {}
        for leaf in tree.leaves:
            if leaf.label == EMPTY_TAG and (match := _TRACE.fullmatch(tree.words[leaf.index])):
                parent = self.parents[leaf]
                holder = parent if len(parent.children) == 1 and parent is not tree.root else leaf
                index = match[2] or next(iter(_IDENTITY_INDEX.findall(holder.function or "")), None)
                self.traces[holder] = _Trace(match[1], index, holder, leaf.index)

    def run(self, types: Collection[str]) -> None:
        claims: dict[Node, list[_Trace]] = defaultdict(list)
        passed: set[Node] = set()
        for trace in self.traces.values():
            if trace.type not in types:
                continue
            *stops, phrase = self._chain(trace)
            if phrase is None or not self.words[phrase]:
                self.dropped[trace.type, "empty antecedent" if phrase else "no antecedent"] += 1
            else:
                claims[phrase].append(trace)
                passed.update(filter(None, stops))
        for phrase, traces in claims.items():
            # A phrase has one parent: it goes to the end of its chain, and to the closest head.
            traces.sort(key=lambda t: (t.placeholder in passed, self._distance(t, phrase)))
            is_placed = False
            for trace in traces:
                if is_placed:
                    self.dropped[trace.type, "shared antecedent"] += 1
                elif not (is_placed := self._move(phrase, trace)):
                    self.dropped[trace.type, "inside its antecedent"] += 1

    def _chain(self, trace: _Trace) -> list[Node | None]:
        """The antecedent of a trace, and for as long as that is a trace too, its antecedent."""
        chain = [self._antecedent(trace)]
        while (last := chain[-1]) and last in self.traces and last not in chain[:-1]:
            chain.append(self._antecedent(self.traces[last]))
        return chain

    def _antecedent(self, trace: _Trace) -> Node | None:
        """CRAFT gives one index to a whole chain, and at times to two chains of a sentence."""
        above = self._ancestors(trace.placeholder)

        def misfit(node: Node) -> tuple[bool, bool, bool, int]:
            is_fronted = bool(_WH.match(node.label)) or "TPC" in (node.function or "")
            common = next(up for up in (node, *self._ancestors(node)) if up in above)
            return (
                trace.type == "T" and not is_fronted,
                not self.words[node] and not is_fronted,
                _WH.sub("", node.label) != trace.placeholder.label,
                above.index(common),
            )

        candidates = [
            node
            for node in self.indexed.get(trace.coindex or "", ())
            if node not in self.traces or self.traces[node].coindex != trace.coindex
        ]
        return min(candidates, key=misfit, default=None)

    def _distance(self, trace: _Trace, phrase: Node) -> int:
        """The number of words from the trace to the phrase."""
        words = self.words[phrase]
        edges = ((words & -words).bit_length() - 1, words.bit_length())
        between = (abs((1 << edge) - (1 << trace.position)) for edge in edges)
        return min((span & self.overt).bit_count() for span in between)

    def _move(self, phrase: Node, trace: _Trace) -> bool:
        """Put the phrase in the place of the trace, unless that would make a cycle."""
        above = self._ancestors(trace.placeholder)
        if phrase in above:
            matrix = next((n for n in above[: above.index(phrase)] if n.label == "PRN"), None)
            if matrix is None:
                return False
            self._replace(phrase, matrix)
        self._replace(trace.placeholder, phrase)
        phrase.trace = SURROUNDING if phrase in above and trace.type == "T" else trace.type
        # It is the placeholder that says what a wh-phrase does in its clause.
        tags = "-".join(_without_indices(n.function or "") for n in (trace.placeholder, phrase))
        phrase.function = "-".join(dict.fromkeys(filter(None, tags.split("-")))) or None
        return True

    def _replace(self, old: Node, new: Node) -> None:
        if new in self.parents:
            self.parents[new].children.remove(new)
        self.parents[new] = parent = self.parents.pop(old)
        parent.children[parent.children.index(old)] = new

    def _ancestors(self, node: Node) -> list[Node]:
        """From the parent up to the root."""
        ancestors = []
        while node in self.parents:
            ancestors.append(node := self.parents[node])
        return ancestors


@lru_cache(maxsize=4096)
def _without_indices(function: str) -> str:
    return _ANY_INDEX.sub("", function).lstrip("-")
