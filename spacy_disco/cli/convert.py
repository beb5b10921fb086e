"""`spacy-disco convert`"""

from collections import Counter
from typing import Annotated

import typer

from ..jobs.corpora import write_trees
from ..treebanks import binary, resolve_traces
from ..treebanks.io.output import is_stdout, output_format
from ..treebanks.schemes.heads import mark_heads
from ..treebanks.schemes.traces import Dropped, trace_types, without_traces
from ..trees.splitting import raise_discontinuities, split_discontinuities
from ._binarizing import PANEL, Binarize, Direction, Horizontal, Vertical, binarization
from ._shared import (
    Accepted,
    Choice,
    Continuous,
    Dialect,
    Encoding,
    From,
    HeadRulesFile,
    Output,
    Reattach,
    SkipInvalid,
    To,
    Treebanks,
    progress,
    read_trees,
    stderr,
)

_WITH_HEADS = ("conllu", "json", "jsonl", "csv", "tsv", "spacy")


class Traces(Choice):
    KEEP = "keep"
    REMOVE = "remove"
    REATTACH = "reattach"


class Discontinuous(Choice):
    ERROR = "error"
    SPLIT = "split"
    RAISE = "raise"


def convert(
    treebanks: Treebanks,
    output: Output = None,
    to: To = None,
    from_: From = None,
    encoding: Encoding = None,
    dialect: Dialect = None,
    traces: Annotated[
        Traces, typer.Option(help="What to do with the Penn Treebank's empty elements.")
    ] = Traces.KEEP,
    reattach: Reattach = "all",
    discontinuous: Annotated[
        Discontinuous,
        typer.Option(
            help="Plain brackets cannot show a discontinuous phrase: stop with an error, split it "
            "into a phrase for each part, or raise the parts without its head."
        ),
    ] = Discontinuous.ERROR,
    lang: Annotated[str, typer.Option(help="The language of a .spacy corpus.")] = "xx",
    skip_invalid: SkipInvalid = False,
    binarize: Binarize = False,
    direction: Direction = None,
    horizontal: Horizontal = None,
    vertical: Vertical = None,
    unbinarize: Annotated[
        bool, typer.Option("--unbinarize", help="Undo binarization.", rich_help_panel=PANEL)
    ] = False,
    continuous: Continuous = False,
    accepted: Accepted = False,
    head_rules: HeadRulesFile = None,
) -> None:
    """Convert treebanks to another format."""
    markovization = binarization(binarize, direction, horizontal, vertical)
    trees = read_trees(
        *treebanks,
        format=from_,
        encoding=encoding,
        dialect=dialect,
        skip_invalid=skip_invalid,
        accepted=accepted,
    )
    dropped: Dropped = Counter()
    if traces is not Traces.REATTACH and reattach != "all":
        raise typer.BadParameter("it needs --traces reattach", param_hint="--reattach")
    if continuous and discontinuous is not Discontinuous.ERROR:
        raise typer.BadParameter("--continuous leaves it no gaps", param_hint="--discontinuous")
    if unbinarize:
        trees = map(binary.unbinarize, trees)
    if traces is not Traces.KEEP:
        types = trace_types(reattach) if traces is Traces.REATTACH else ()
        trees = (resolve_traces(tree, types, dropped) for tree in trees)
    if continuous and head_rules:
        trees = mark_heads(trees, head_rules)
    if continuous:
        trees = (tree.continuous() for tree in trees)
    to_format = output_format(output, to)
    if to_format == "conllu":
        trees = map(without_traces, trees)
    keeps_heads = to_format in _WITH_HEADS or (to_format == "corpus" and head_rules is not None)
    reshapes_by_heads = binarize or discontinuous is Discontinuous.RAISE
    if reshapes_by_heads:
        trees = mark_heads(trees, head_rules)
    elif head_rules and not keeps_heads and not continuous:
        raise typer.BadParameter(f"the format {to_format} has no heads", param_hint="--head-rules")
    if discontinuous is Discontinuous.SPLIT:
        trees = map(split_discontinuities, trees)
    elif discontinuous is Discontinuous.RAISE:
        trees = map(raise_discontinuities, trees)
    if keeps_heads and not reshapes_by_heads:
        trees = mark_heads(trees, head_rules)
    if markovization is not None:
        trees = (binary.binarize(tree, **markovization) for tree in trees)
    write_trees(progress(trees, "Converting", show=not is_stdout(output)), output, to, lang)
    for (kind, reason), count in sorted(dropped.items()):
        stderr.print(f"Dropped {count} *{kind}*: {reason}")
