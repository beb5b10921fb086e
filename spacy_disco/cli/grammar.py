"""`spacy-disco grammar`"""

import json
from pathlib import Path
from typing import Annotated

import typer

from ..treebanks.io.output import write_text
from ._shared import AsJson, Assignments, Choice, Encoding, Output, stderr

grammar = typer.Typer(help="Describe, export or import a grammar.", no_args_is_help=True)

Model = Annotated[str, typer.Argument(metavar="MODEL", help="A pipeline's folder or package.")]


class GrammarFormat(Choice):
    BITPAR = "bitpar"
    DISCO_DOP = "disco-dop"
    FRAGMENTS = "fragments"


@grammar.command()
def stats(
    model: Model,
    as_json: AsJson = False,
    output: Output = None,
) -> None:
    """Show a grammar's rules, labels, fan-out and parsing complexity."""
    from ..grammars.statistics import describe, report
    from ..pipeline.loading import load_pipeline, parser_of

    counts = describe(parser_of(load_pipeline(model)).grammar)
    write_text([json.dumps(counts, indent=2) if as_json else report(counts), "\n"], output)


@grammar.command()
def export(
    model: Model,
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder for the files.")],
    to: Annotated[GrammarFormat, typer.Option(help="The format.")] = GrammarFormat.DISCO_DOP,
) -> None:
    """Write a grammar as text. In a format of rules, fragments are flattened."""
    from ..grammars.exchange import export_grammar
    from ..pipeline.loading import load_pipeline, parser_of

    files = export_grammar(parser_of(load_pipeline(model)).grammar, output, to.value)
    stderr.print(f"Wrote {', '.join(files)} to {output}")


@grammar.command("import")
def import_(
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="FILE...", help="Rules and a lexicon, a list of fragments, or an export."
        ),
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="The pipeline's folder.")],
    lang: Annotated[str, typer.Option(help="spaCy's code for the language, such as nl.")] = "xx",
    from_: Annotated[
        GrammarFormat | None, typer.Option("--from", help="The format.", show_default="detected")
    ] = None,
    start: Annotated[
        str | None, typer.Option(help="The start symbol.", show_default="ROOT, TOP, VROOT or S")
    ] = None,
    open_tags: Annotated[
        list[str] | None,
        typer.Option("--open-tag", metavar="TAG", help="A tag that unknown words may have."),
    ] = None,
    plain_labels: Annotated[
        bool, typer.Option("--plain-labels", help="Show labels whole, as in S/NP or NP^S.")
    ] = False,
    assignments: Assignments = None,
    encoding: Encoding = None,
) -> None:
    """Make a spaCy pipeline of a grammar in text files."""
    from .._util.settings import parse_assignments
    from ..grammars.exchange import import_grammar
    from ..pipeline.loading import save_pipeline
    from ..pipeline.settings import SETTABLE
    from ..pipeline.training.recipe import pipeline_of

    imported = import_grammar(
        files,
        format=from_ and from_.value,
        start=start,
        open_tags=open_tags or (),
        plain_labels=plain_labels,
        encoding=encoding,
    )
    settings = {**imported.search, **parse_assignments(assignments or (), SETTABLE)}
    save_pipeline(pipeline_of(imported.grammar, lang, settings), output)
    stderr.print(f"Saved the pipeline to {output}")
