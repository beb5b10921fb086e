"""Where the nodes of a tree go, whatever it is drawn with.

A phrase is a label over a horizontal *bar*, from which a vertical *stem* drops to each child.
Words stay in sentence order, so a bar may have to cross the stems of other phrases.

Phrases are placed from the narrowest to the widest, and two rules keep them apart:

- A phrase goes one level above all that is already placed under it.
- Until its parent is placed, a node holds a *lane* around its stem, which labels keep out of.

One child of each phrase holds a lane that is wide enough for the phrase, so there is always
a place for it. Usually there is a better one, in the middle of the bar.
"""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ..trees import Node, Tree


class Position(NamedTuple):
    x: int
    """The middle of the label, and of the stem above it."""
    level: int = 0
    """Counted upwards from the leaves."""
    crossings: tuple[int, ...] = ()
    """Where the bar under the label passes the stem of another phrase's child."""


@dataclass(frozen=True)
class Layout:
    places: dict[Node, Position]
    width: int
    folds: list[int]
    """Positions that no label or stem touches, where the drawing can be cut into parts."""

    def bar(self, phrase: Node) -> list[int]:
        """Where the stems of a phrase's children meet its bar, from left to right."""
        return sorted(self.places[child].x for child in phrase.children)


def left_edge(x: int, width: int) -> int:
    """Where a label starts that has its middle at `x`."""
    return x - (width - 1) // 2


def lay_out(
    tree: Tree, widths: Mapping[Node, int], gap: int, max_width: int | None = None
) -> Layout:
    """Position labels of the given `widths`, in any unit, at least `gap` apart.

    A leaf's width includes its word. Folds are at most `max_width` apart, themselves included,
    unless a single label is wider than that.
    """
    spans = tree.spans()
    lane_widths = _lane_widths(tree, widths)
    room = {node: max(widths[node], lane_widths[node]) for node in spans}
    layout = _line_up(tree.leaves or [tree.root], room, gap, max_width)
    places = layout.places
    lanes = _Lanes(layout, gap)
    for leaf, place in places.items():
        lanes.hold(place.x, lane_widths[leaf])
    skyline = [0] * (layout.width + gap)

    # What stands in a phrase's gap comes before it, so the bar crosses one stem and not a subtree.
    # The sort is stable, which keeps children before parents that reach no further.
    phrases = (node for node in spans if node.children)
    for phrase in sorted(phrases, key=lambda node: _reach(spans[node])):
        for child in phrase.children:
            lanes.release(places[child].x, lane_widths[child])
        bar = layout.bar(phrase)
        x = lanes.nearest_free(_middle(bar, gap), room[phrase], bar[0], bar[-1])
        label = left_edge(x, widths[phrase])
        start, end = min(bar[0], label), max(bar[-1] + 1, label + widths[phrase]) + gap
        level = max(skyline[start:end]) + 1
        skyline[start:end] = [level] * (end - start)
        places[phrase] = Position(x, level, lanes.stems_between(bar[0], bar[-1]))
        lanes.hold(x, lane_widths[phrase])
    return layout


def _lane_widths(tree: Tree, widths: Mapping[Node, int]) -> dict[Node, int]:
    """Hand the width of each label down to the widest word under it, where it costs least."""
    widest: dict[Node, int] = {}
    for node in tree.root.bottom_up():
        widest[node] = max((widest[child] for child in node.children), default=widths[node])
    lane_widths = dict.fromkeys(widest, 1)
    for node in tree.root.walk():
        if node.children:
            carrier = max(node.children, key=widest.__getitem__)
            lane_widths[carrier] = max(widths[node], lane_widths[node])
    return lane_widths


def _line_up(
    leaves: list[Node], room: Mapping[Node, int], gap: int, max_width: int | None
) -> Layout:
    places: dict[Node, Position] = {}
    folds: list[int] = []
    start = last_fold = 0
    for leaf in leaves:
        if max_width and places and start + room[leaf] + gap - last_fold >= max_width:
            folds.append(last_fold := start)
            start += 1
        places[leaf] = Position(start - left_edge(0, room[leaf]))
        start += room[leaf] + gap
    return Layout(places, max(start - gap, 0), folds)


def _reach(span: int) -> int:
    """The distance from the first word of a bit set to its last."""
    return span.bit_length() - (span & -span).bit_length()


def _middle(bar: list[int], gap: int) -> int:
    """The middle of a bar, or a stem so close to it that the line would seem to wobble."""
    middle = (bar[0] + bar[-1]) // 2
    nearest = min(bar[1:-1], key=lambda x: abs(x - middle), default=middle)
    return nearest if abs(nearest - middle) <= 2 * gap else middle


class _Lanes:
    """The stems that are still on their way up, and the room that each of them holds."""

    def __init__(self, layout: Layout, gap: int) -> None:
        self._gap = gap
        self._stems: list[int] = []
        self._held = bytearray(layout.width + gap)
        for fold in layout.folds:
            self._held[fold] = True

    def hold(self, x: int, width: int) -> None:
        insort(self._stems, x)
        self._fill(x, width, b"\1")

    def release(self, x: int, width: int) -> None:
        self._stems.remove(x)
        self._fill(x, width, b"\0")

    def stems_between(self, left: int, right: int) -> tuple[int, ...]:
        return tuple(self._stems[bisect_right(self._stems, left) : bisect_left(self._stems, right)])

    def nearest_free(self, x: int, width: int, left: int, right: int) -> int:
        """The position from `left` to `right` that is nearest to `x` and has room for a label."""
        free, offset = bytes(width + self._gap), left_edge(0, width)
        before = self._held.rfind(free, max(left + offset, 0), x + offset + len(free))
        after = self._held.find(free, max(x + offset, 0), right + offset + len(free))
        found = (start - offset for start in (before, after) if start >= 0)
        return min(found, key=lambda other: abs(other - x))

    def _fill(self, x: int, width: int, value: bytes) -> None:
        start, length = left_edge(x, width), width + self._gap
        self._held[start : start + length] = value * length
