"""What a pattern compiles to: filters that keep some of a sentence's nodes, in their order.

The far side of a relation is worked out once for the whole sentence, so nothing backtracks, and
a search takes at most quadratic time in the size of the tree for each relation. Only where a
pattern has names are the ways in which it fits gone through.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, product
from typing import NamedTuple

from ..trees import Node
from .nodes import LocatedNode, Relation

Naming = tuple[tuple[str, Node], ...]
"""A node for each name."""


class Filter(NamedTuple):
    keep: Callable[[list[LocatedNode]], list[LocatedNode]]
    names: tuple[str, ...] = ()
    name_nodes: Callable[[LocatedNode], Iterable[Naming]] = lambda _: [()]

    def namings(self, place: LocatedNode) -> Iterable[Naming]:
        """The different ways to fill in the names, for a node that was kept."""
        return dict.fromkeys(self.name_nodes(place)) if self.names else [()]


def where(test: Callable[[LocatedNode], object]) -> Filter:
    return Filter(lambda places: list(filter(test, places)))


def named(name: str) -> Filter:
    return Filter(lambda places: places, (name,), lambda place: [((name, place.node),)])


def related(relation: Relation, other: Filter) -> Filter:
    def keep(places: list[LocatedNode]) -> list[LocatedNode]:
        others = other.keep(places[0].sentence.places) if places else []
        return [a for a in places if any(relation(a, b) for b in others)]

    def name_nodes(a: LocatedNode) -> Iterator[Naming]:
        others = other.keep([b for b in a.sentence.places if relation(a, b)])
        return chain.from_iterable(map(other.namings, others))

    return Filter(keep, other.names, name_nodes)


def all_of(filters: Sequence[Filter]) -> Filter:
    def keep(places: list[LocatedNode]) -> list[LocatedNode]:
        for each in filters:
            places = each.keep(places)
        return places

    def name_nodes(place: LocatedNode) -> Iterator[Naming]:
        for parts in product(*(each.namings(place) for each in filters)):
            yield tuple(chain.from_iterable(parts))

    return Filter(keep, tuple(name for each in filters for name in each.names), name_nodes)


def any_of(filters: Sequence[Filter]) -> Filter:
    def keep(places: list[LocatedNode]) -> list[LocatedNode]:
        kept = {place for each in filters for place in each.keep(places)}
        return [place for place in places if place in kept]

    def name_nodes(place: LocatedNode) -> Iterator[Naming]:
        return chain.from_iterable(each.namings(place) for each in filters if each.keep([place]))

    names = dict.fromkeys(name for each in filters for name in each.names)
    return filters[0] if len(filters) == 1 else Filter(keep, tuple(names), name_nodes)


def negated(unwanted: Filter) -> Filter:
    def keep(places: list[LocatedNode]) -> list[LocatedNode]:
        dropped = set(unwanted.keep(places))
        return [place for place in places if place not in dropped]

    return Filter(keep)
