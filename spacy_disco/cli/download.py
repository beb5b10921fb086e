"""`spacy-disco download`"""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from ..treebanks.corpora.known import ASSETS
from ._shared import progress_bar, stderr


def download(
    name: Annotated[str, typer.Argument(metavar="NAME", help="alpino, pcc or craft.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="The treebank's folder.", show_default="assets/NAME"),
    ] = None,
    repo: Annotated[
        str | None, typer.Option(metavar="URL", help="A mirror or a clone to fetch it from.")
    ] = None,
    commit: Annotated[
        str | None,
        typer.Option(help="Another commit, tag or branch.", show_default="a pinned commit"),
    ] = None,
) -> None:
    """Fetch a free treebank."""
    from ..treebanks.corpora.download import download, origin_of

    origin, folder = origin_of(name), (output or ASSETS / name).expanduser()
    stderr.print(f"{origin.credit}\nLicence: {origin.licence}. It may bind your models too.")
    stderr.print(f"Fetching from {repo or origin.repo} ...")
    with progress_bar() as show:
        n_trees = download(name, folder, repo, commit, show)
    path = "" if output is None else f" --path {shlex.quote(str(output))}"
    stderr.print(f"Saved {n_trees:,} trees in {folder}. To train on them, run:")
    stderr.print(f"  spacy-disco train --treebank {name}{path} --output {name}_model")
