"""`spacy-disco evaluate`"""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from ..errors import TreebankError
from ..evaluation import Evaluation
from ..evaluation.evalb import evalb, summary
from ..evaluation.parameters import Parameters
from ..evaluation.report import report
from ..jobs.corpora import read_for_evalb
from ..treebanks.io.lines import aligned
from ..treebanks.io.output import write_text
from ..treebanks.schemes.traces import trace_types
from ._shared import AsJson, Encoding, From, Output, Reattach, progress, read_trees


def evaluate(
    gold: Annotated[str, typer.Argument(help="The treebank with the right trees.")],
    parsed: Annotated[str, typer.Argument(help="Parses of its sentences, in the same order.")],
    max_length: Annotated[
        int | None, typer.Option(min=1, help="Leave out sentences with more tokens.")
    ] = None,
    params: Annotated[
        Path | None, typer.Option(help="Score as EVALB does with this parameter file.")
    ] = None,
    reattach: Reattach = "all",
    against: Annotated[
        str | None,
        typer.Option(metavar="OTHER", help="Another system's parses, for a paired bootstrap test."),
    ] = None,
    samples: Annotated[int, typer.Option(min=1, help="The size of that test.")] = 10_000,
    page: Annotated[
        Path | None,
        typer.Option("--report", help="Also write an HTML page, with plots and the worst trees."),
    ] = None,
    as_json: AsJson = False,
    output: Output = None,
    from_: From = None,
    encoding: Encoding = None,
    dialect: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="The dialect of the gold brackets.", show_default="detected"
        ),
    ] = None,
) -> None:
    """Score parses against gold trees. The root and punctuation are not scored."""
    if [gold, parsed, against].count("-") > 1:
        raise TreebankError("only one of the treebanks can come from standard input")
    if params:
        if against or page:
            raise typer.BadParameter(
                "it goes without --against and --report", param_hint="--params"
            )
        parameters = Parameters.read(params)
        sides = aligned(
            read_for_evalb(gold, from_, encoding, dialect),
            read_for_evalb(parsed, from_, encoding),
        )
        scores = evalb(*sides, parameters, max_length, trace_types(reattach))
        _require_sentences(scores, gold, max_length)
        write_text([json.dumps(scores, indent=2) if as_json else summary(scores), "\n"], output)
        return
    gold_trees = list(read_trees(gold, format=from_, encoding=encoding, dialect=dialect))

    def score(source: str) -> Evaluation:
        trees = read_trees(source, format=from_, encoding=encoding, keep_failed=True)
        evaluation = Evaluation(max_length, trace_types(reattach))
        return evaluation.add_all(progress(gold_trees, "Scoring"), trees)

    evaluation = score(parsed)
    scores = evaluation.scores()
    _require_sentences(scores, gold, max_length)
    # Imported late, so that the other commands start without NumPy and pydantic.
    if against:
        from ..evaluation.bootstrap import paired_bootstrap

        tests = paired_bootstrap(evaluation.sentences, score(against).sentences, samples)
        scores["bootstrap"] = {metric: test._asdict() for metric, test in tests.items()}
    if page:
        from ..drawing.report import write_report

        write_text(write_report(evaluation, scores, f"{parsed}, scored on {gold}"), page)
    text = json.dumps(scores, indent=2, ensure_ascii=False) if as_json else report(scores)
    write_text([text, "\n"], output)


def _require_sentences(scores: dict[str, Any], gold: str, max_length: int | None) -> None:
    if not scores["sentences"]:
        limit = f" of up to {max_length} tokens" if max_length else ""
        raise TreebankError(f"{gold}: there are no sentences{limit} to score")
