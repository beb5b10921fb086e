"""Trees as TikZ pictures, which need no TikZ library and scale with the font around them."""

import unicodedata
from collections.abc import Iterable, Iterator

from .figures import Figure
from .inks import Ink
from .scene import BRIDGE_RADIUS, EM, SMALL, PlacedText, Point, Role, Scene, Stroke, compose

_PREAMBLE = r"""\documentclass{article}
\usepackage{iftex,tikz}
\ifPDFTeX
  \usepackage[T1]{fontenc}
  % Show a character that pdfLaTeX lacks as a box. XeLaTeX and LuaLaTeX take any font.
  \expandafter\def\csname UTFviii@undefined@err\endcsname#1{\fbox{?}}
\fi
\ifLuaTeX \let\pdfpagewidth\pagewidth \let\pdfpageheight\pageheight \fi
% Each tree gets a page of its own size.
\hoffset=-1in \voffset=-1in
\newsavebox{\tree}
\newcommand{\shiptree}{\pdfpagewidth=\wd\tree \pdfpageheight=\ht\tree \shipout\box\tree}
\begin{document}
"""

# TeX has no length over 16,383 points, which leaves this many em at 12 points.
_LARGEST = 1200

_TYPE: dict[Role, str] = {
    "title": ", anchor=base west",
    "phrase": r", node font=\bfseries",
    "tag": "",
    "word": r", node font=\slshape",
    "note": f", scale={SMALL}",
}

_ESCAPES = str.maketrans(
    {char: "\\" + char for char in "#$%&_{}"}
    # These would form ligatures: two hyphens are a dash, and two commas a quotation mark.
    | {char: char + r"\/" for char in "-,"}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless\/",
        ">": r"\textgreater\/",
        "|": r"\textbar{}",
        "'": r"\textquotesingle{}",
        "`": r"\textasciigrave{}",
        '"': r"\UseTextSymbol{T1}{\textquotedbl}",
    }
)


def write_document(figures: Iterable[Figure]) -> Iterator[str]:
    """A LaTeX document with a page for each figure."""
    yield _PREAMBLE
    for picture in write_tikz(figures):
        yield f"\\begin{{lrbox}}{{\\tree}}\n{picture}\\end{{lrbox}}\\shiptree\n"
    yield "\\end{document}\n"


def write_tikz(figures: Iterable[Figure]) -> Iterator[str]:
    """A `tikzpicture` for each figure."""
    return (_picture(compose(figure)) for figure in figures)


def _picture(scene: Scene) -> str:
    scale = round(min(1, _LARGEST * EM / max(scene.width, scene.height)), 4)
    inks = {stroke.ink for stroke in scene.strokes} | {text.ink for text in scene.texts}
    lines = [
        rf"\begin{{tikzpicture}}[x={scale}em, y=-{scale}em, line join=round, font=\sffamily,",
        f"  nodes={{anchor=base, inner sep=0, scale={scale}}}]",
        *map(_define, sorted(inks)),
        rf"\useasboundingbox (0,0) rectangle {_at(scene.width, scene.height)};",
        *map(_draw, scene.strokes),
        *map(_node, scene.texts),
        r"\end{tikzpicture}",
    ]
    return "\n".join(lines) + "\n"


def _define(ink: Ink) -> str:
    return rf"\definecolor{{{ink.name}}}{{HTML}}{{{ink.light[1:].upper()}}}"


def _draw(stroke: Stroke) -> str:
    first, *rest = stroke.points
    steps = " ".join([_at(first.x, first.y), *map(_step, rest)])
    weight = ", very thick" if stroke.heavy else ""
    return rf"\draw[color={stroke.ink.name}{weight}] {steps};"


def _step(point: Point) -> str:
    if point.over_bridge:
        return f"arc (180:360:{BRIDGE_RADIUS / EM})"
    return f"-- {_at(point.x, point.y)}"


def _node(text: PlacedText) -> str:
    # pdfLaTeX knows accented letters, but no combining accents.
    content = unicodedata.normalize("NFC", text.content).translate(_ESCAPES)
    style = f"color={text.ink.name}{_TYPE[text.role]}"
    return rf"\node[{style}] at {_at(text.x, text.y)} {{{content}}};"


def _at(x: int, y: int) -> str:
    return f"({x / EM:g},{y / EM:g})"
