"""Operations on yield functions."""

from collections.abc import Collection
from itertools import groupby

from ..productions import Yield

Gaps = frozenset[int]
"""Gaps of a node, each by the number of the part after it."""


def concatenation(n_children: int) -> Yield:
    return (tuple(range(n_children)),)


def write_yield(yields: Yield) -> str:
    return ",".join("".join(map(str, part)) for part in yields)


def fan_out_of(child: int, yields: Yield) -> int:
    return sum(part.count(child) for part in yields)


def swapped(yields: Yield) -> Yield:
    return tuple(tuple(1 - child for child in part) for part in yields)


def left_factored(yields: Yield) -> list[Yield]:
    """The binary steps that join the children one by one, from the first two onwards."""
    steps = []
    for last in range(max(map(max, yields)), 1, -1):
        outer, inner = [], []
        for part in yields:
            step: list[int] = []
            for is_last, run in groupby(part, last.__eq__):
                step.append(int(is_last))
                if not is_last:
                    inner.append(tuple(run))
            outer.append(tuple(step))
        steps.append(tuple(outer))
        yields = tuple(inner)
    return [yields, *reversed(steps)]


def with_gaps_closed(yields: Yield, closed: Collection[int]) -> tuple[Yield, list[Gaps]]:
    """The yield function where the `closed` gaps are empty, and each child's empty gaps."""
    parts: list[list[int]] = []
    n_seen = [0] * (1 + max(map(max, yields)))
    below: list[set[int]] = [set() for _ in n_seen]
    for number, part in enumerate(yields):
        if number not in closed:
            parts.append([])
        for child in part:
            if parts[-1][-1:] == [child]:
                below[child].add(n_seen[child])
            else:
                parts[-1].append(child)
            n_seen[child] += 1
    return tuple(map(tuple, parts)), list(map(frozenset, below))
