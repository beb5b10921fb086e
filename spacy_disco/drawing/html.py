"""Trees as HTML that needs no other file and runs no script."""

from collections.abc import Iterable, Iterator
from html import escape

from .figures import Figure
from .inks import FAINT, PAPER, TEXT
from .svg import write_svg


def page_start(title: str, style: str = "") -> str:
    return f"""\
<!DOCTYPE html>
<html>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(title)}</title>
<style>
:root {{ color-scheme: light dark; background: {PAPER.light}; color: {TEXT.light} }}
@media (prefers-color-scheme: dark) {{ :root {{ background: {PAPER.dark}; color: {TEXT.dark} }} }}
body {{ margin: 0 1.5em; font: 15px/1.4 Helvetica, Arial, sans-serif }}
figure {{ padding: 1em 0 }}
figure + figure {{ border-top: 1px solid {FAINT.light}60 }}
{style}</style>
</head>
<body>
"""


def write_page(figures: Iterable[Figure]) -> Iterator[str]:
    yield page_start("Trees")
    yield from write_html(figures)
    yield "</body>\n</html>\n"


def write_html(figures: Iterable[Figure]) -> Iterator[str]:
    """Elements for any page. A wide tree scrolls, under its sentence in full."""
    for figure in figures:
        words = " ".join(figure.captions[leaf].word for leaf in figure.tree.leaves)
        title = f"<b>{escape(figure.title)}</b> " if figure.title else ""
        image = "".join(write_svg([figure._replace(title="")]))
        # The classes keep a notebook from reading the text between two dollar signs as TeX.
        yield (
            '<figure class="tex2jax_ignore mathjax_ignore" style="margin: 0">\n'
            f"<figcaption>{title}<bdi>{escape(words)}</bdi></figcaption>\n"
            f'<div style="overflow-x: auto"><div style="width: max-content">\n{image}</div></div>\n'
            "</figure>\n"
        )
