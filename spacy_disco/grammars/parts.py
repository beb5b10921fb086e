"""The contiguous parts of nodes, which are what a span scorer can see of a discontinuous tree."""

from typing import NamedTuple

from ..trees.marks import Marks

WHOLE, FIRST, MIDDLE, LAST = range(4)


class Part(NamedTuple):
    label: str
    is_intermediate: bool
    place: int
    repeat: int = 0
    """How many equal parts lie above this one over the same words."""


def parts_of(label: str, marks: Marks) -> list[Part]:
    places = [WHOLE] if marks.fan_out == 1 else [FIRST, *[MIDDLE] * (marks.fan_out - 2), LAST]
    return [Part(label, marks.is_intermediate, place) for place in places]
