"""Lists of fragments: on each line a fragment in brackets, a tab, and its weight."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...treebanks.formats.brackets import fragments as fragment_notation
from ...treebanks.formats.brackets.fragments import FragmentNode
from .records import FileLine, read_weight, write_weight
from .rule_files import Lines


class WeightedFragment(NamedTuple):
    nodes: list[FragmentNode]
    """Each after its children."""
    weight: float
    place: FileLine


def read_fragments(lines: Lines) -> Iterator[WeightedFragment]:
    for place, line in lines:
        text, *columns = line.split("\t")
        if not columns:
            text, _, weight = line.rpartition(" ")
            columns = [weight]
        if not text or columns[0].endswith(")"):
            raise place.error("expected a fragment, a tab and a weight")
        yield WeightedFragment(
            read_fragment(text, place), read_weight(columns[0].strip(), place), place
        )


def write_fragments(fragments: Iterable[tuple[str, float]]) -> Iterator[str]:
    return (f"{text}\t{write_weight(weight)}\n" for text, weight in fragments)


def read_fragment(text: str, place: FileLine) -> list[FragmentNode]:
    nodes = fragment_notation.read_fragment(text, lambda _, cause: place.error(cause))
    if len(nodes) == 1 and nodes[0].word is None:
        raise place.error("a fragment must be more than a substitution site")
    return nodes
