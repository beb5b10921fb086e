"""`spacy-disco search`"""

from itertools import islice
from typing import Annotated

import typer

from ..jobs.corpora import write_trees
from ..search import Pattern, results
from ..treebanks.io.output import write_text
from ._shared import (
    Choice,
    Dialect,
    Encoding,
    From,
    Output,
    SkipInvalid,
    To,
    Treebanks,
    read_trees,
)


class Show(Choice):
    SENTENCES = "sentences"
    SUBTREES = "subtrees"
    TREES = "trees"
    COUNTS = "counts"


def search(
    pattern: Annotated[
        str, typer.Argument(help="Such as 'S < (NP $ VVFIN)', or a fragment in discbracket.")
    ],
    treebanks: Treebanks,
    show: Annotated[
        Show | None,
        typer.Option(
            help="Each match in its sentence or as a subtree, the whole trees, or only numbers.",
            show_default="sentences, or trees with --to",
        ),
    ] = None,
    limit: Annotated[
        int | None, typer.Option(min=1, help="Stop after this many sentences with a match.")
    ] = None,
    output: Output = None,
    to: To = None,
    from_: From = None,
    encoding: Encoding = None,
    dialect: Dialect = None,
    skip_invalid: SkipInvalid = False,
) -> None:
    """Find phrases by their labels, functions, words, gaps and relations."""
    if to and show not in (None, Show.TREES):
        raise typer.BadParameter(f"--show {show} writes no treebank", param_hint="--to")
    # In an ASCII locale, Python hands over the bytes of other letters undecoded.
    pattern = pattern.encode(errors="surrogateescape").decode(errors="replace")
    trees = {
        name: read_trees(
            name, format=from_, encoding=encoding, dialect=dialect, skip_invalid=skip_invalid
        )
        for name in treebanks
    }
    hits = islice(results.search(Pattern(pattern), trees), limit)
    if to or show is Show.TREES:
        write_trees((hit.tree for hit in hits), output, to)
    elif show is Show.COUNTS:
        write_text(results.count_lines(hits, treebanks), output)
    elif show is Show.SUBTREES:
        write_text(results.subtree_lines(hits), output)
    else:
        write_text(results.sentence_lines(hits), output)
