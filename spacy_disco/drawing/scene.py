"""A figure as strokes and pieces of text, for SVG and TikZ to spell out.

Lengths are in tenths of an em, and y grows downwards.
"""

from collections.abc import Iterator
from math import ceil
from typing import Literal, NamedTuple

from ..trees import Node
from .characters import type_width
from .figures import Caption, Figure
from .inks import FAINT, TEXT, Ink
from .layout import Layout, lay_out

EM = 10
SMALL = 0.8
"""The size of notes, relative to other text."""
BRIDGE_RADIUS = 3

_GAP = 9
_MARGIN = 10
_TITLE_HEIGHT = 16
_LEVEL_HEIGHT = 26
_NOTE_HEIGHT = 10
_NOTE_ASCENT = 8
# Distances from the baseline of a label.
_ABOVE_LABEL = 10
_BELOW_LABEL = 3
_TO_BAR = 9
_TO_WORD = 15

Role = Literal["title", "phrase", "tag", "word", "note"]


class PlacedText(NamedTuple):
    x: int
    """The start of a title, and the middle of anything else."""
    y: int
    """The baseline."""
    content: str
    role: Role
    ink: Ink
    node: Node | None = None
    """What it says something of. A title has none."""


class Point(NamedTuple):
    x: int
    y: int
    over_bridge: bool = False
    """Whether the point is reached from the left by a half circle, over a line that crosses."""


class Stroke(NamedTuple):
    points: list[Point]
    ink: Ink
    phrase: Node
    """The one from which it branches."""
    heavy: bool = False


class Scene(NamedTuple):
    width: int
    height: int
    strokes: list[Stroke]
    texts: list[PlacedText]


def compose(figure: Figure) -> Scene:
    tree, captions, title = figure
    layout = lay_out(tree, {node: _width(caption) for node, caption in captions.items()}, _GAP)
    has_notes = any(map(_note, captions.values()))
    level_height = _LEVEL_HEIGHT + _NOTE_HEIGHT * has_notes
    top = _MARGIN + _TITLE_HEIGHT * bool(title) + _height(captions[tree.root])
    levels = layout.places[tree.root].level
    baselines = {
        node: top + (levels - place.level) * level_height for node, place in layout.places.items()
    }

    strokes: list[Stroke] = []
    texts = [PlacedText(_MARGIN, _MARGIN + EM, title, "title", FAINT)] if title else []
    for node, caption in captions.items():
        texts += _texts(node, _MARGIN + layout.places[node].x, baselines[node], caption)
        if node.children:
            strokes += _branches(node, captions, layout, baselines)
    width = max(layout.width, type_width(title)) + 2 * _MARGIN
    return Scene(width, top + levels * level_height + _TO_WORD + _MARGIN, strokes, texts)


def _note(caption: Caption) -> str:
    """The small print over a label."""
    return " ".join(filter(None, [caption.function, caption.confidence]))


def _label(caption: Caption) -> str:
    """Colour is not enough to tell a difference or a match by."""
    if caption.is_highlighted:
        return f"{{{caption.label}}}"
    return f"[{caption.label}]" if caption.differs else caption.label


def _width(caption: Caption) -> int:
    note = ceil(SMALL * type_width(_note(caption)))
    return max(type_width(_label(caption)), type_width(caption.word), note, 1)


def _height(caption: Caption) -> int:
    return _ABOVE_LABEL + _NOTE_HEIGHT * bool(_note(caption))


def _texts(node: Node, x: int, y: int, caption: Caption) -> Iterator[PlacedText]:
    if note := _note(caption):
        yield PlacedText(x, y - _height(caption) + _NOTE_ASCENT, note, "note", FAINT, node)
    ink = caption.ink or TEXT
    yield PlacedText(x, y, _label(caption), "tag" if caption.word else "phrase", ink, node)
    if caption.word:
        yield PlacedText(x, y + _TO_WORD, caption.word, "word", ink, node)


def _branches(
    phrase: Node, captions: dict[Node, Caption], layout: Layout, baselines: dict[Node, int]
) -> Iterator[Stroke]:
    """The lines from a phrase to its children. The way to the head is drawn again, heavier."""
    ink = captions[phrase].ink or FAINT
    bar_y = baselines[phrase] + _TO_BAR
    bridges = [_MARGIN + crossing for crossing in layout.places[phrase].crossings]

    def connect(*ends: Point) -> list[Point]:
        """From one end to the bar, along it, and on to the other end."""
        left, right = sorted(ends)
        if left.x == right.x:
            return [left, right]
        points = [left, Point(left.x, bar_y)]
        for x in bridges:
            if left.x < x < right.x:
                points += Point(x - BRIDGE_RADIUS, bar_y), Point(x + BRIDGE_RADIUS, bar_y, True)
        return [*points, Point(right.x, bar_y), right]

    start = Point(_MARGIN + layout.places[phrase].x, baselines[phrase] + _BELOW_LABEL)
    ends = {
        child: Point(_MARGIN + layout.places[child].x, baselines[child] - _height(captions[child]))
        for child in phrase.children
    }
    if len(ends) == 1:
        yield Stroke(connect(start, *ends.values()), ink, phrase)
    else:
        first, *inner, last = sorted(ends.values())
        yield Stroke(connect(first, last), ink, phrase)
        for end in start, *inner:
            yield Stroke([Point(end.x, bar_y), end], ink, phrase)
    for child, end in ends.items():
        if captions[child].is_head:
            yield Stroke(connect(start, end), ink, phrase, heavy=True)
