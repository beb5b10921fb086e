"""Trees in box-drawing characters. Lines join in `┼` and only pass each other in `─│─`."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from rich.cells import cell_len

from ..trees import Node, Tree
from .figures import Caption, Figure, figures
from .inks import Ink
from .layout import Layout, lay_out, left_edge
from .options import PLAIN, Options

Row = list[str]
"""One string a column. A label is whole in its first column, and its others are empty."""

_GAP = 2
_NEEDLESS_RESET = re.compile(r"(\x1b\[\d+m)[^\x1b]*(?:\x1b\[0m\1[^\x1b]*)+")


def to_text(tree: Tree, options: Options = PLAIN, *, gold: Tree | None = None) -> str:
    """Draw a tree for a terminal. With `gold`, draw both and mark where they differ."""
    return "".join(write_text(figures(tree, options, gold), options)).removesuffix("\n")


def write_text(figures: Iterable[Figure], options: Options) -> Iterator[str]:
    for number, figure in enumerate(figures):
        separator = "\n" if number else ""
        title = f"{figure.title}\n" if figure.title else ""
        yield f"{separator}{title}{_draw(figure, options)}\n"


def _draw(figure: Figure, options: Options) -> str:
    labels = {node: _label(caption) for node, caption in figure.captions.items()}
    widths = {
        node: max(cell_len(labels[node]), cell_len(caption.word))
        for node, caption in figure.captions.items()
    }
    layout = lay_out(figure.tree, widths, _GAP, options.width)
    # The column of a fold ends one part and starts the next.
    bounds = list(pairwise([0, *layout.folds, layout.width]))
    parts: list[list[str]] = [[] for _ in bounds]
    for row in _rows(figure, labels, layout, options.color):
        for lines, (start, end) in zip(parts, bounds, strict=True):
            if line := "".join(row[start : end + 1]).rstrip(" "):
                lines.append(_merge_colors(line) if options.color else line)
    return "\n\n".join("\n".join(lines) for lines in parts)


def _label(caption: Caption) -> str:
    """All that colour would say is also said in characters, which survive a pipe."""
    return "".join(
        [
            "✗" if caption.differs else "",
            f"{{{caption.label}}}" if caption.is_highlighted else caption.label,
            f"-{caption.function}" if caption.function else "",
            "•" if caption.is_head else "",
            f"#{caption.fragment}" if caption.fragment is not None else "",
            f" {caption.confidence}" if caption.confidence else "",
        ]
    )


def _rows(figure: Figure, labels: dict[Node, str], layout: Layout, color: bool) -> Iterator[Row]:
    """From the top: for each level a row of labels, and a row of their bars or words."""
    levels: dict[int, list[Node]] = defaultdict(list)
    for node, place in layout.places.items():
        levels[place.level].append(node)
    stems = [" "] * layout.width
    for level in sorted(levels, reverse=True):
        for node in levels[level]:
            stems[layout.places[node].x] = " "
        upper, lower = stems.copy(), stems.copy()
        for node in levels[level]:
            caption, x = figure.captions[node], layout.places[node].x
            ink = caption.ink if color else None
            _write(upper, x, labels[node], ink)
            if node.children:
                for column, piece in _bar(node, layout).items():
                    lower[column] = _paint(piece, ink)
                for child in node.children:
                    stems[layout.places[child].x] = _paint("│", ink)
            elif caption.word:
                _write(lower, x, caption.word, ink)
        yield upper
        yield lower


def _bar(phrase: Node, layout: Layout) -> dict[int, str]:
    """The pieces of a bar by column, leaving out the stems that it passes."""
    x, _, crossings = layout.places[phrase]
    stems = layout.bar(phrase)
    left, right = stems[0], stems[-1]
    if left == right:
        return {x: "│"}
    pieces = dict.fromkeys(range(left, right), "─")
    pieces |= {fold: "…" for fold in layout.folds if fold in pieces}
    pieces |= dict.fromkeys(stems, "┬") | {left: "┌", right: "┐"}
    pieces[x] = {"─": "┴", "┬": "┼", "┌": "├", "┐": "┤"}[pieces[x]]
    for crossing in crossings:
        del pieces[crossing]
    return pieces


def _write(row: Row, x: int, text: str, ink: Ink | None) -> None:
    width = cell_len(text)
    start = left_edge(x, width)
    row[start : start + width] = [_paint(text, ink)] + [""] * (width - 1)


def _paint(text: str, ink: Ink | None) -> str:
    return f"\x1b[{ink.ansi}m{text}\x1b[0m" if ink else text


def _merge_colors(line: str) -> str:
    """Switch a colour on once for a run of columns, not for each."""
    return _NEEDLESS_RESET.sub(lambda run: run[0].replace(f"\x1b[0m{run[1]}", ""), line)
