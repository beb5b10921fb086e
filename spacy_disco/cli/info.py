"""`spacy-disco info`"""

import json
from typing import Annotated

import typer

from ..treebanks.output import write_text
from ..treebanks.statistics import describe, report
from ..treebanks.traces import trace_types
from ._shared import Encoding, From, Output, Reattach, SkipInvalid, Treebanks, progress, read_trees


def info(
    treebanks: Treebanks,
    reattach: Reattach = "all",
    as_json: Annotated[bool, typer.Option("--json", help="Write JSON instead of tables.")] = False,
    output: Output = None,
    from_: From = None,
    encoding: Encoding = None,
    skip_invalid: SkipInvalid = False,
) -> None:
    """Show a treebank's size, labels, gap degrees and reattached traces."""
    trees = read_trees(*treebanks, format=from_, encoding=encoding, skip_invalid=skip_invalid)
    counts = describe(progress(trees, "Reading"), trace_types(reattach))
    text = json.dumps(counts, indent=2, ensure_ascii=False) if as_json else report(counts)
    write_text([text, "\n"], output)
