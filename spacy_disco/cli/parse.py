"""`spacy-disco parse`"""

import os
from typing import Annotated

import typer

from ..treebanks import read_lines
from ..treebanks.output import is_stdout
from ._shared import (
    Assignments,
    Choice,
    Encoding,
    From,
    Output,
    To,
    is_treebank,
    progress,
    read_trees,
    write_trees,
)


class Input(Choice):
    TEXT = "text"
    TOKENS = "tokens"
    TAGGED = "tagged"
    TREEBANK = "treebank"


def parse(
    model: Annotated[str, typer.Argument(help="A pipeline's folder or package.")],
    source: Annotated[
        str, typer.Argument(metavar="INPUT", help="A file, folder, glob or archive; - for stdin.")
    ],
    output: Output = None,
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
    threads: Annotated[int | None, typer.Option(min=1, show_default="every core")] = None,
    assignments: Assignments = None,
    from_: From = None,
    encoding: Encoding = None,
) -> None:
    """Parse sentences, and write one tree for each."""
    from ..pipeline.parsing import parse_lines, reparse
    from ..pipeline.pipelines import load_pipeline

    if input_ is None:
        input_ = (
            Input.TREEBANK if from_ or gold_tags or is_treebank(source, encoding) else Input.TEXT
        )
    if gold_tags and input_ in (Input.TEXT, Input.TOKENS):
        raise typer.BadParameter(f"--input {input_} has no tags", param_hint="--gold-tags")
    settings = [f"n_threads={threads or os.cpu_count() or 1}"]
    if gold_tags or input_ is Input.TAGGED:
        settings.append("tags=doc")
    nlp = load_pipeline(model, settings + (assignments or []))
    if input_ is Input.TREEBANK:
        trees = reparse(nlp, read_trees(source, format=from_, encoding=encoding), gold_tags)
    else:
        trees = parse_lines(nlp, read_lines(source, encoding=encoding), input_, source)
    write_trees(
        progress(trees, "Parsing", show=not is_stdout(output)), output, to, nlp.lang or "xx"
    )
