"""Precision, recall and F1 as an SVG plot, in the colours of the page around it."""

from collections.abc import Iterator, Mapping
from html import escape

from ..evaluation import Matches
from .characters import type_width, visible

_ROW, _TOP, _AXIS, _MARGIN = 26, 34, 300, 16


def plot(groups: Mapping[str, Matches], title: str) -> str:
    """A row for each group: a bar for F1, and a mark each for precision and recall."""
    names = [visible(name) for name in groups]
    left = round(1.4 * max(map(type_width, names), default=0)) + _MARGIN
    width, height = left + _AXIS + _MARGIN, _TOP + _ROW * len(groups)
    shapes = [*_grid(height)]
    for row, (name, matches) in enumerate(zip(names, groups.values(), strict=True)):
        shapes += _row(name, matches, _TOP + _ROW * row + _ROW // 2)
    return (
        f'<svg class="plot" role="img" aria-label="{escape(title)}" width="{width}" '
        f'height="{height}" viewBox="{-left} 0 {width} {height}">{"".join(shapes)}</svg>'
    )


def _grid(height: int) -> Iterator[str]:
    for score in range(0, 101, 25):
        yield f'<text x="{_x(score)}" y="{_TOP - 12}" text-anchor="middle">{score}</text>'
        yield f'<path class="grid" d="M{_x(score)} {_TOP - 4}V{height}"/>'


def _row(name: str, matches: Matches, y: int) -> Iterator[str]:
    yield f'<text x="-10" y="{y + 5}" text-anchor="end">{escape(name)}</text>'
    yield f'<rect class="f1" y="{y - 8}" width="{_x(matches.f1)}" height="16"/>'
    if matches.gold:
        yield f'<path class="recall" d="M{_x(matches.recall)} {y - 6}l6 6-6 6-6-6z"/>'
    if matches.parsed:
        yield f'<circle class="precision" cx="{_x(matches.precision)}" cy="{y}" r="3.5"/>'


def _x(score: float) -> str:
    return f"{score * _AXIS / 100:.1f}"
