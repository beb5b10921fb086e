"""The options that say how a pattern is read."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from ..search import Pattern
from ..search.macros import read_macros
from ._shared import Choice

PANEL = "How patterns are read"


class SyntaxName(Choice):
    NATIVE = "native"
    TREGEX = "tregex"


Syntax = Annotated[
    SyntaxName, typer.Option("--syntax", help="Our own syntax, or Tregex's.", rich_help_panel=PANEL)
]
SkipPunctuation = Annotated[
    bool,
    typer.Option(
        "--skip-punctuation", help="Nodes are adjacent across punctuation.", rich_help_panel=PANEL
    ),
]
Once = Annotated[
    bool,
    typer.Option(
        "--once", help="A node matches once, in however many ways it fits.", rich_help_panel=PANEL
    ),
]
Macros = Annotated[
    Path | None,
    typer.Option("--macros", metavar="FILE", help="Tregex's macros.", rich_help_panel=PANEL),
]


def compiler(
    syntax: SyntaxName, skip_punctuation: bool, macros: Path | None, once: bool = False
) -> Callable[[str], Pattern]:
    definitions = None if macros is None else read_macros(macros)

    def compile(text: str) -> Pattern:
        # In an ASCII locale, Python hands over the bytes of other letters undecoded.
        text = text.encode(errors="surrogateescape").decode(errors="replace")
        return Pattern(
            text,
            syntax=syntax.value,
            skip_punctuation=skip_punctuation,
            once=once,
            macros=definitions,
        )

    return compile
