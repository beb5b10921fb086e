"""`spacy-disco draw`"""

from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console

from ..errors import TreebankError
from ..treebanks.io.output import is_stdout, write_text
from ._patterns import Macros, SkipPunctuation, Syntax, SyntaxName, compiler
from ._shared import Choice, Dialect, Encoding, From, Output, SkipInvalid, Treebanks, read_trees


class Picture(Choice):
    TEXT = "text"
    SVG = "svg"
    HTML = "html"
    TIKZ = "tikz"


_PICTURE_OF_SUFFIX = {f".{picture}": picture for picture in Picture} | {
    ".htm": Picture.HTML,
    ".tex": Picture.TIKZ,
}


def draw(
    treebanks: Treebanks,
    output: Output = None,
    to: Annotated[
        Picture | None,
        typer.Option(help="The output's format.", show_default="by extension, or text"),
    ] = None,
    sentences: Annotated[
        str | None,
        typer.Option("--sentences", "-s", metavar="1,5-8", help="Draw only these sentences."),
    ] = None,
    ids: Annotated[
        list[str] | None, typer.Option("--id", help="Draw the sentence with this id; repeatable.")
    ] = None,
    functions: Annotated[bool, typer.Option("--functions", help="Show functions.")] = False,
    heads: Annotated[bool, typer.Option("--heads", help="Mark the head of each phrase.")] = False,
    confidence: Annotated[
        bool, typer.Option("--confidence", help="Show the parser's posteriors.")
    ] = False,
    fragments: Annotated[
        bool, typer.Option("--fragments", help="Colour the fragments of the derivation.")
    ] = False,
    gold: Annotated[
        str | None,
        typer.Option(metavar="TREEBANK", help="Draw these trees too, and mark the differences."),
    ] = None,
    width: Annotated[
        int | None,
        typer.Option(min=1, help="Wrap text at this column.", show_default="the terminal's"),
    ] = None,
    page: Annotated[
        bool, typer.Option(help="Write a whole HTML or LaTeX document, not a part for your own.")
    ] = True,
    from_: From = None,
    encoding: Encoding = None,
    dialect: Dialect = None,
    skip_invalid: SkipInvalid = False,
    highlight: Annotated[
        str | None,
        typer.Option(metavar="PATTERN", help="Mark this pattern's matches and named nodes."),
    ] = None,
    syntax: Syntax = SyntaxName.NATIVE,
    skip_punctuation: SkipPunctuation = False,
    macros: Macros = None,
) -> None:
    """Draw trees with their crossing branches."""
    # Imported here so that the other commands start without pydantic.
    from ..drawing import Options, display
    from ..drawing.sentences import choose, highlighting, numbered

    if gold == "-" and "-" in treebanks:
        raise TreebankError("only one of the two treebanks can come from standard input")
    stdout = Console()
    on_terminal = is_stdout(output) and stdout.is_terminal
    options = Options(
        functions=functions,
        heads=heads,
        confidence=confidence,
        fragments=fragments,
        width=width or (stdout.width if on_terminal else None),
        color=on_terminal and not (stdout.no_color or stdout.is_dumb_terminal),
    )
    trees = read_trees(
        *treebanks, format=from_, encoding=encoding, dialect=dialect, skip_invalid=skip_invalid
    )
    gold_trees = (
        None if gold is None else read_trees(gold, format=from_, encoding=encoding, dialect=dialect)
    )
    chosen = choose(numbered(trees, gold_trees), sentences, ids or ())
    if highlight is not None:
        chosen = highlighting(chosen, compiler(syntax, skip_punctuation, macros)(highlight))
    picture = to or _PICTURE_OF_SUFFIX.get(Path(output or "").suffix.lower(), Picture.TEXT)
    write_text(display.write(chosen, picture.value, options, page=page), output)
