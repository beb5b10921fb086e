"""The options with which `train` learns from a teacher's parses of plain text."""

from typing import TYPE_CHECKING, Annotated

import typer

from ..errors import SettingsError
from ..treebanks.corpora.known import LocalCopy

if TYPE_CHECKING:
    from ..pipeline.training.teacher import Teacher

Unlabelled = Annotated[
    list[str] | None,
    typer.Option(
        "--unlabelled", metavar="FILE", help="Learn from the teacher's parses of this text too."
    ),
]
TeacherName = Annotated[
    str | None,
    typer.Option(
        "--teacher",
        metavar="PIPELINE",
        help="The pipeline that parses that text. One without a disco_parser gets one.",
    ),
]
Tokenized = Annotated[
    bool,
    typer.Option("--tokenized", help="That text has a sentence a line, and spaces between tokens."),
]


def open_teacher(
    name: str | None,
    sources: list[str] | None,
    is_tokenized: bool,
    encoding: str | None,
    known: LocalCopy | None,
) -> "Teacher | None":
    """`None` if none of the options is given. It keeps back the dev and test parts of `known`."""
    if not (name or sources or is_tokenized):
        return None
    if not sources:
        raise SettingsError("Name the plain text for the teacher to parse, with --unlabelled FILE.")
    if not name:
        raise SettingsError("Name the pipeline that parses --unlabelled, with --teacher PIPELINE.")
    # Imported here so that the other commands start without spaCy.
    from ..pipeline.training.teacher import Teacher

    teacher = Teacher.open(name, sources, is_tokenized, encoding)
    if known is not None:
        teacher.unseen += [*known.trees("dev"), *known.trees("test")]
    return teacher
