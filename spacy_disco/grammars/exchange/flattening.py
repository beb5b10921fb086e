"""A tree-substitution grammar as an LCFRS (van Cranenburgh and Bod 2013, sections 2.2 and 4.3).

A fragment loses its inner nodes, each of its words gets a tag of its own, and what is left is
binarized from the left. The first rule has the fragment's weight and a child that no other rule
has, so the backtransform table can say which fragment it stands for. The other rules have weight
1, and fragments share them.
"""

from collections.abc import Iterable, Iterator, Sequence

from ...treebanks.formats.brackets.fragments import FragmentNode
from ...trees.marks import Marks
from ...trees.notation import escape
from ...trees.tree import fan_out
from ..productions import Symbol, Yield, yield_of
from .fragment_files import WeightedFragment, read_fragment
from .labels import read_label, write_label
from .records import Entry, FileLine, Rule, fields
from .rule_files import Lines, write_production
from .yields import left_factored


class FlatGrammar:
    def __init__(self, fragments: Iterable[tuple[str, float]]) -> None:
        """Flatten weighted fragments in discbracket. A tag with its word is not one of them."""
        self._first: list[tuple[Rule, str]] = []
        self._inner: list[Rule] = []
        self._shared: dict[tuple[tuple[str, ...], Yield], str] = {}
        self._tags: dict[str, str] = {}
        for text, weight in fragments:
            self._first.append((self._flatten(read_fragment(text, FileLine()), weight), text))

    @property
    def rules(self) -> list[Rule]:
        return [rule for rule, _ in self._first] + self._inner

    @property
    def entries(self) -> list[Entry]:
        """The tags that select a word of a fragment."""
        return [Entry(word, tag, 1) for tag, word in self._tags.items()]

    def backtransform(self) -> Iterator[str]:
        """For each fragment a line: the fragment, and its first rule."""
        return (f"{text}\t{write_production(rule)}\n" for rule, text in self._first)

    def _flatten(self, nodes: Sequence[FragmentNode], weight: float) -> Rule:
        top = nodes[-1]
        frontier = sorted((n for n in nodes if not n.children), key=lambda n: n.span & -n.span)
        left, *others = map(self._name, frontier)
        *steps, last = left_factored(yield_of([node.span for node in frontier]))
        if len(nodes) == 1 + len(frontier) and not any(node.word for node in frontier):
            return Rule(top.name, (left, *others), last, weight)
        children: tuple[str, ...] = (left,)
        yields: Yield = ((0,),) * frontier[0].span.bit_count()
        for right, step in zip(others, steps, strict=False):
            children, yields = (self._shared_node(top, children, yields), right), step
        unique = self._new_node(top, children, yields)
        return Rule(top.name, (unique, *others[-1:]), last, weight)

    def _name(self, leaf: FragmentNode) -> str:
        if leaf.word is None:
            return leaf.name
        tag = f"{leaf.name}@{escape(leaf.word)}"
        self._tags[tag] = leaf.word
        return tag

    def _shared_node(self, top: FragmentNode, children: tuple[str, ...], yields: Yield) -> str:
        if len(children) == 1:
            return children[0]
        if (children, yields) not in self._shared:
            self._shared[children, yields] = self._new_node(top, children, yields)
        return self._shared[children, yields]

    def _new_node(self, top: FragmentNode, children: tuple[str, ...], yields: Yield) -> str:
        label = write_label(Symbol(read_label(top.name, fan_out(top.span), False).label))
        name = f"{label}}}<{len(self._inner)}>{Marks(fan_out=len(yields))}"
        self._inner.append(Rule(name, children, yields, 1))
        return name


def restore_fragments(table: Lines, rules: Iterable[Rule]) -> Iterator[WeightedFragment]:
    """The fragments of a backtransform table, each with the weight of its first rule."""
    weights = {write_production(rule): rule.weight for rule in rules}
    for place, line in table:
        text, _, production = line.partition("\t")
        weight = weights.get("\t".join(fields(production)))
        if weight is None:
            raise place.error("expected a fragment, a tab, and a rule that the rules file has")
        yield WeightedFragment(read_fragment(text, place), weight, place)
