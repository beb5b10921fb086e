"""`spacy-disco train`"""

from pathlib import Path
from typing import Annotated

import typer

from ..grammars.presets import DEFAULT_PRESET
from ._shared import Assignments, Encoding, From, SkipInvalid, Treebanks, read_trees
from ._training import train_and_save


def train(
    treebanks: Treebanks,
    output: Annotated[Path, typer.Option("--output", "-o", help="The pipeline's folder.")],
    lang: Annotated[
        str | None, typer.Option(help="spaCy's code for the language, such as nl.")
    ] = None,
    dev: Annotated[
        str | None, typer.Option(metavar="TREEBANK", help="Score the pipeline on these trees.")
    ] = None,
    preset: Annotated[str, typer.Option(help="The kind of parser.")] = DEFAULT_PRESET,
    behind: Annotated[
        str | None,
        typer.Option(
            metavar="PIPELINE",
            help="Learn from this pipeline's tags and dependencies too, and save both as one.",
        ),
    ] = None,
    assignments: Assignments = None,
    from_: From = None,
    encoding: Encoding = None,
    skip_invalid: SkipInvalid = False,
) -> None:
    """Train a spaCy pipeline on a treebank."""
    trees = read_trees(*treebanks, format=from_, encoding=encoding, skip_invalid=skip_invalid)
    held_out = read_trees(dev, encoding=encoding, skip_invalid=skip_invalid) if dev else []
    settings = [f"preset={preset}", *(assignments or [])]
    train_and_save(trees, held_out, lang, settings, output, behind)
