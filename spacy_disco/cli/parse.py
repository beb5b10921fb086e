"""`spacy-disco parse`"""

from typing import Annotated

import typer

from ._binarizing import Binarize, Direction, Horizontal, Vertical, binarization
from ._shared import Assignments, Choice, Dialect, Encoding, From, To, output_format


class Input(Choice):
    TEXT = "text"
    TOKENS = "tokens"
    TAGGED = "tagged"
    TREEBANK = "treebank"


def parse(
    model: Annotated[str, typer.Argument(help="A pipeline's folder or package.")],
    sources: Annotated[
        list[str],
        typer.Argument(metavar="INPUT", help="Files, folders, globs or archives; - for stdin."),
    ],
    output: Annotated[
        str | None,
        typer.Option(
            "--output",
            "-o",
            help="A file; or FOLDER/, for a result for each file in a job that can be resumed.",
        ),
    ] = None,
    input_: Annotated[
        Input | None,
        typer.Option(
            "--input",
            help="Raw text; a sentence a line, as tokens or word/TAG; or trees to parse again.",
            show_default="treebank if it is one, else text",
        ),
    ] = None,
    gold_tags: Annotated[bool, typer.Option("--gold-tags", help="Use the input's tags.")] = False,
    to: To = None,
    threads: Annotated[
        int | None,
        typer.Option(
            min=1, help="The cores to use.", show_default="all; with --ray, 1 for each file"
        ),
    ] = None,
    ray: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Parse the files on this Ray cluster.")
    ] = None,
    assignments: Assignments = None,
    from_: From = None,
    encoding: Encoding = None,
    dialect: Dialect = None,
    binarize: Binarize = False,
    direction: Direction = None,
    horizontal: Horizontal = None,
    vertical: Vertical = None,
) -> None:
    """Parse sentences, and write a tree for each, or as many as the setting n_best asks for."""
    # Imported here so that the other commands start without spaCy.
    from ._parsing import ParseJob, names_folder, parse_to_folder, parse_to_stream

    if gold_tags and input_ in (Input.TEXT, Input.TOKENS):
        raise typer.BadParameter(f"--input {input_} has no tags", param_hint="--gold-tags")
    folder = output if output and names_folder(output, sources) else None
    if ray and not folder:
        raise typer.BadParameter("name a folder, as in --output parsed/", param_hint="--ray")
    to_format = output_format(None if folder else output, to)
    job = ParseJob(
        model,
        tuple(assignments or ()),
        input_,
        gold_tags,
        from_,
        encoding,
        to_format,
        dialect,
        binarization(binarize, direction, horizontal, vertical),
    )
    if folder:
        parse_to_folder(job, sources, folder, threads, ray)
    else:
        parse_to_stream(job, sources, output, threads)
