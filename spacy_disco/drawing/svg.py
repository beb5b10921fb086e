"""Trees as SVG.

A picture cannot know what it will be shown on, so it brings its own paper. The light colours
are attributes, which every viewer knows, and a style sheet swaps them where the theme is dark.
"""

from collections.abc import Iterable, Iterator
from html import escape

from ..trees import Tree
from .figures import Figure, figures
from .inks import PAPER, Ink
from .options import PLAIN, Options
from .scene import BRIDGE_RADIUS, EM, SMALL, PlacedText, Point, Role, Stroke, compose

_PIXELS_PER_EM = 15
_TYPE: dict[Role, str] = {
    "title": ' text-anchor="start"',
    "phrase": ' font-weight="bold"',
    "tag": "",
    "word": ' font-style="italic"',
    "note": f' font-size="{SMALL * EM:g}"',
}


def to_svg(tree: Tree, options: Options = PLAIN, *, gold: Tree | None = None) -> str:
    """Draw a tree as an SVG image. With `gold`, draw both and mark where they differ."""
    return "".join(write_svg(figures(tree, options, gold)))


def write_svg(figures: Iterable[Figure]) -> Iterator[str]:
    """One image, with the figures under each other."""
    scenes = [compose(figure) for figure in figures]
    width = max((scene.width for scene in scenes), default=0)
    height = sum(scene.height for scene in scenes)
    scale = _PIXELS_PER_EM / EM
    yield (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="spacy-disco" width="{width * scale:.0f}" '
        f'height="{height * scale:.0f}" viewBox="0 0 {width} {height}" text-anchor="middle" '
        f'font-family="Helvetica, Arial, sans-serif" font-size="{EM}" fill="none" '
        'stroke-width="0.75" stroke-linejoin="round">\n'
    )
    yield _dark_theme(
        fills={PAPER} | {text.ink for scene in scenes for text in scene.texts},
        strokes={stroke.ink for scene in scenes for stroke in scene.strokes},
    )
    yield f'<rect width="{width}" height="{height}" rx="4" fill="{PAPER.light}"/>\n'
    top = 0
    for scene in scenes:
        elements = [*map(_path, scene.strokes), *map(_text, scene.texts)]
        yield f'<g transform="translate(0 {top})">\n{"".join(elements)}</g>\n'
        top += scene.height
    yield "</svg>\n"


def _dark_theme(fills: set[Ink], strokes: set[Ink]) -> str:
    rules = "".join(
        f'.spacy-disco [{paint}="{ink.light}"] {{ {paint}: {ink.dark} }}\n'
        for paint, inks in (("fill", fills), ("stroke", strokes))
        for ink in sorted(inks)
    )
    return f"<style>@media (prefers-color-scheme: dark) {{\n{rules}}}</style>\n"


def path_data(stroke: Stroke) -> str:
    """The attribute `d` of its `<path>`."""
    first, *rest = stroke.points
    return f"M{first.x} {first.y}" + "".join(map(_step, rest))


def _path(stroke: Stroke) -> str:
    weight = ' stroke-width="1.75"' if stroke.heavy else ""
    return f'<path d="{path_data(stroke)}" stroke="{stroke.ink.light}"{weight}/>\n'


def _step(point: Point) -> str:
    command = f"A{BRIDGE_RADIUS} {BRIDGE_RADIUS} 0 0 1 " if point.over_bridge else "L"
    return f"{command}{point.x} {point.y}"


def _text(text: PlacedText) -> str:
    attributes = f'x="{text.x}" y="{text.y}" fill="{text.ink.light}"{_TYPE[text.role]}'
    return f"<text {attributes}>{escape(text.content)}</text>\n"
