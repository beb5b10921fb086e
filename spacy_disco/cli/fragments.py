"""`spacy-disco fragments`"""

from typing import Annotated

import typer

from ..treebanks.output import write_text
from ..trees.memory import paused_collector
from ._shared import (
    Encoding,
    From,
    Output,
    SkipInvalid,
    Treebanks,
    progress,
    progress_bar,
    read_trees,
)


def fragments(
    treebanks: Treebanks,
    output: Output = None,
    binarize: Annotated[
        bool, typer.Option(help="Binarize as for training, so that parts of phrases can recur.")
    ] = True,
    from_: From = None,
    encoding: Encoding = None,
    skip_invalid: SkipInvalid = False,
) -> None:
    """List the maximal recurring fragments, each with its count."""
    from ..grammars.listing import index_trees, recurring_fragments

    trees = read_trees(*treebanks, format=from_, encoding=encoding, skip_invalid=skip_invalid)
    with paused_collector(), progress_bar() as show:
        found = recurring_fragments(index_trees(progress(trees, "Reading"), binarize), show)
    write_text((f"{fragment}\t{count}\n" for fragment, count in found), output)
