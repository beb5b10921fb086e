"""`spacy-disco evaluate`"""

import json
from typing import Annotated

import typer

from .. import evaluation
from ..errors import TreebankError
from ..evaluation.report import report
from ..treebanks.output import write_text
from ..treebanks.traces import trace_types
from ._shared import Encoding, From, Output, Reattach, progress, read_trees


def evaluate(
    gold: Annotated[str, typer.Argument(help="The treebank with the right trees.")],
    parsed: Annotated[str, typer.Argument(help="Parses of its sentences, in the same order.")],
    max_length: Annotated[
        int | None, typer.Option(min=1, help="Leave out sentences with more tokens.")
    ] = None,
    reattach: Reattach = "all",
    as_json: Annotated[bool, typer.Option("--json", help="Write JSON instead of tables.")] = False,
    output: Output = None,
    from_: From = None,
    encoding: Encoding = None,
) -> None:
    """Score parses against gold trees. The root and punctuation are not scored."""
    if gold == parsed == "-":
        raise TreebankError("only one of the two treebanks can come from standard input")
    gold_trees = read_trees(gold, format=from_, encoding=encoding)
    parsed_trees = read_trees(parsed, format=from_, encoding=encoding)
    scores = evaluation.evaluate(
        progress(gold_trees, "Scoring"), parsed_trees, max_length, trace_types(reattach)
    )
    if not scores["sentences"]:
        limit = f" of up to {max_length} tokens" if max_length else ""
        raise TreebankError(f"{gold}: there are no sentences{limit} to score")
    text = json.dumps(scores, indent=2, ensure_ascii=False) if as_json else report(scores)
    write_text([text, "\n"], output)
