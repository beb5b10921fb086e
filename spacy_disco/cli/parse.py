"""`spacy-disco parse`"""

import os
from contextlib import closing
from typing import TYPE_CHECKING, Annotated

import typer

from ..errors import JobError
from ..jobs.folder import names_folder
from ..treebanks.io.files import STDIN, find_paths
from ..treebanks.io.output import is_stdout, output_format
from ..treebanks.texts.kinds import kind_by_name
from ._binarizing import Binarize, Direction, Horizontal, Vertical, binarization
from ._shared import Assignments, Choice, Continuous, Dialect, Encoding, From, To, progress, stderr

if TYPE_CHECKING:
    from ..jobs.parsing import ParseJob


class Input(Choice):
    TEXT = "text"
    TOKENS = "tokens"
    TAGGED = "tagged"
    TREEBANK = "treebank"
    CSV = "csv"
    TSV = "tsv"
    JSONL = "jsonl"
    CONLLU = "conllu"


def parse(
    model: Annotated[
        str, typer.Argument(help="A pipeline's folder or package, such as en_core_web_sm.")
    ],
    sources: Annotated[
        list[str],
        typer.Argument(metavar="INPUT", help="Files, folders, globs or archives; - for stdin."),
    ],
    output: Annotated[
        str | None,
        typer.Option(
            "--output",
            "-o",
            help="A file; or FOLDER/, for a result for each file in a job that can be resumed.",
        ),
    ] = None,
    input_: Annotated[
        Input | None,
        typer.Option(
            "--input",
            help="Raw text; a sentence a line, as tokens or word/TAG; trees to parse again; "
            "a table or JSON Lines with a field of text; or CoNLL-U.",
            show_default="detected",
        ),
    ] = None,
    text_field: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The column or key with the text.", show_default="text"),
    ] = None,
    id_field: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="The column or key that names each record.", show_default="id"
        ),
    ] = None,
    gold_tags: Annotated[bool, typer.Option("--gold-tags", help="Use the input's tags.")] = False,
    to: To = None,
    threads: Annotated[
        int | None,
        typer.Option(
            min=1, help="The cores to use.", show_default="all; with --ray, 1 for each file"
        ),
    ] = None,
    ray: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Parse the files on this Ray cluster.")
    ] = None,
    assignments: Assignments = None,
    from_: From = None,
    encoding: Encoding = None,
    dialect: Dialect = None,
    binarize: Binarize = False,
    direction: Direction = None,
    horizontal: Horizontal = None,
    vertical: Vertical = None,
    continuous: Continuous = False,
) -> None:
    """Parse sentences, and write a tree for each, or as many as the setting n_best asks for."""
    # Imported here so that the other commands start without spaCy.
    from ..jobs.parsing import ParseJob

    if gold_tags and input_ not in (None, Input.TAGGED, Input.TREEBANK, Input.CONLLU):
        raise typer.BadParameter(f"--input {input_} has no tags", param_hint="--gold-tags")
    folder = output if output and names_folder(output, sources) else None
    if ray and not folder:
        raise typer.BadParameter("name a folder, as in --output parsed/", param_hint="--ray")
    to_format = output_format(None if folder else output, to)
    if output and not folder and (to_format in ("csv", "tsv", "jsonl") or kind_by_name(output)):
        _check_not_input(output, sources)
    settings = tuple(assignments or ())
    if continuous:
        settings += ("continuous=true",)
    job = ParseJob(
        model,
        settings,
        input_,
        gold_tags,
        from_,
        encoding,
        to_format,
        dialect,
        binarization(binarize, direction, horizontal, vertical),
        text_field,
        id_field,
    )
    if folder:
        _parse_to_folder(job, sources, folder, threads, ray)
    else:
        nlp = job.load(threads)
        trees = (tree for source in sources for tree in job.trees(nlp, source))
        job.write(nlp, progress(trees, "Parsing", show=not is_stdout(output)), output)


def _check_not_input(output: str, sources: list[str]) -> None:
    """The phrases would take the place of the texts, and of all the other fields."""
    if not os.path.isfile(output):
        return
    paths = (path for source in sources if source != STDIN for path, _ in find_paths(source))
    if any(os.path.samefile(path, output) for path in paths):
        raise JobError(f"{output} is also an input, which would be lost. Choose another --output.")


def _parse_to_folder(
    job: "ParseJob", sources: list[str], output: str, threads: int | None, ray: str | None
) -> None:
    folder = job.result_folder(sources, output)
    tasks, total = folder.pending(), len(folder.tasks)
    if len(tasks) < total:
        stderr.print(f"{total - len(tasks)} of {total} files are already parsed.")
    folder.sweep()
    if not tasks:
        return
    failed = 0
    try:
        with closing(job.run(tasks, threads, ray)) as outcomes:
            for task, fault, _ in progress(outcomes, "Parsing files", len(tasks)):
                if fault is None and not task.result.exists():
                    fault = f"{task.result} was written on another file system"
                if fault is not None:
                    failed += 1
                    stderr.print(f"failed: {fault}")
    finally:
        folder.sweep()
    if failed:
        raise JobError(f"{failed} of {total} files failed. The same command retries only those.")
