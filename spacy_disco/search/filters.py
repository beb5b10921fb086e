"""What a pattern compiles to: functions that keep some of a sentence's nodes, in their order.

The far side of a relation is worked out once for the whole sentence, so nothing backtracks, and
a search takes at most quadratic time in the size of the tree for each relation.
"""

from collections.abc import Callable, Sequence

from .nodes import LocatedNode, Relation

Filter = Callable[[list[LocatedNode]], list[LocatedNode]]


def where(test: Callable[[LocatedNode], object]) -> Filter:
    return lambda places: list(filter(test, places))


def related(relation: Relation, other: Filter) -> Filter:
    def keep(places: list[LocatedNode]) -> list[LocatedNode]:
        others = other(places[0].sentence.places) if places else []
        return [a for a in places if any(relation(a, b) for b in others)]

    return keep


def all_of(filters: Sequence[Filter]) -> Filter:
    def keep(places: list[LocatedNode]) -> list[LocatedNode]:
        for each in filters:
            places = each(places)
        return places

    return keep


def any_of(filters: Sequence[Filter]) -> Filter:
    def keep(places: list[LocatedNode]) -> list[LocatedNode]:
        kept = {place for each in filters for place in each(places)}
        return [place for place in places if place in kept]

    return filters[0] if len(filters) == 1 else keep


def negated(unwanted: Filter) -> Filter:
    def keep(places: list[LocatedNode]) -> list[LocatedNode]:
        dropped = set(unwanted(places))
        return [place for place in places if place not in dropped]

    return keep
