"""`spacy-disco fragments`"""

from functools import partial
from typing import Annotated

import typer

from .._util.memory import paused_collector
from ..errors import SettingsError
from ..treebanks.io.files import STDIN, find_paths
from ..treebanks.io.output import write_text
from ._shared import (
    Dialect,
    Encoding,
    From,
    Output,
    SkipInvalid,
    Treebanks,
    progress_bar,
    read_trees,
    shown,
)


def fragments(
    treebanks: Treebanks,
    output: Output = None,
    binarize: Annotated[
        bool, typer.Option(help="Binarize as for training, so that parts of phrases can recur.")
    ] = True,
    shared_with: Annotated[
        str | None, typer.Option(metavar="TREEBANK", help="List what this treebank has too.")
    ] = None,
    sentences: Annotated[
        bool, typer.Option("--sentences", help="Add the numbers of each fragment's sentences.")
    ] = False,
    matrix: Annotated[
        bool, typer.Option("--matrix", help="Write CSV: a row for each file, with its counts.")
    ] = False,
    min_count: Annotated[
        int, typer.Option(min=2, max=2**31 - 1, help="Leave out the fragments that are rarer.")
    ] = 2,
    from_: From = None,
    encoding: Encoding = None,
    dialect: Dialect = None,
    skip_invalid: SkipInvalid = False,
) -> None:
    """List the maximal recurring fragments, each with its count."""
    from ..grammars.dop.listing import Listing
    from ..grammars.dop.matrix import count_matrix

    if matrix and (shared_with or sentences):
        raise SettingsError("--matrix goes with neither --shared-with nor --sentences.")
    documents = _files(treebanks) if matrix else []
    sources = [[file] for file in documents] or [treebanks]
    if shared_with:
        sources.append([shared_with])
    read = partial(
        read_trees, format=from_, encoding=encoding, dialect=dialect, skip_invalid=skip_invalid
    )
    with paused_collector(), progress_bar() as show:
        trees = (shown(read(*source), "Reading", show) for source in sources)
        listing = Listing.of(trees, binarize, min_count, bool(shared_with), show)
    write_text(count_matrix(listing, documents) if matrix else listing.lines(sentences), output)


def _files(treebanks: list[str]) -> list[str]:
    found = ([(name, False)] if name == STDIN else find_paths(name) for name in treebanks)
    return [path for paths in found for path, _ in paths]
