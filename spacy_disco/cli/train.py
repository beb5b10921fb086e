"""`spacy-disco train`"""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from ..errors import SettingsError
from ..grammars.presets import DEFAULT_PRESET
from ..treebanks.corpora.known import KNOWN, local_copy
from ..trees import Tree
from ._shared import (
    Accepted,
    Assignments,
    Dialect,
    Encoding,
    From,
    HeadRulesFile,
    SkipInvalid,
    read_trees,
)
from ._teaching import TeacherName, Tokenized, Unlabelled, open_teacher
from ._training import train_and_save


def train(
    output: Annotated[Path, typer.Option("--output", "-o", help="The pipeline's folder.")],
    treebanks: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[TREEBANK]...", help="Files, folders, globs or archives; - for stdin."
        ),
    ] = None,
    treebank: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help=f"In place of files, a treebank with a standard split: {', '.join(KNOWN)}.",
        ),
    ] = None,
    path: Annotated[
        Path | None, typer.Option(help="Where that treebank is.", show_default="assets/NAME")
    ] = None,
    lang: Annotated[
        str | None, typer.Option(help="spaCy's code for the language, such as nl.")
    ] = None,
    dev: Annotated[
        str | None,
        typer.Option(
            metavar="TREEBANK",
            help="Score the pipeline on these trees, and calibrate its confidence.",
        ),
    ] = None,
    preset: Annotated[str, typer.Option(help="The kind of parser.")] = DEFAULT_PRESET,
    behind: Annotated[
        str | None,
        typer.Option(
            metavar="PIPELINE",
            help="Learn from this pipeline's tags and dependencies too, and save both as one.",
        ),
    ] = None,
    assignments: Assignments = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Go on from the last epoch of an interrupted run.")
    ] = False,
    from_: From = None,
    encoding: Encoding = None,
    dialect: Dialect = None,
    skip_invalid: SkipInvalid = False,
    unlabelled: Unlabelled = None,
    teacher: TeacherName = None,
    tokenized: Tokenized = False,
    accepted: Accepted = False,
    head_rules: HeadRulesFile = None,
) -> None:
    """Train a spaCy pipeline on a treebank."""
    if bool(treebanks) == bool(treebank):
        raise SettingsError("Give either the treebank's files, or its name with --treebank.")
    held_out: Iterable[Tree] = []
    if treebank:
        if from_ or encoding or dialect or skip_invalid or accepted:
            raise SettingsError("The options for reading files do not go with --treebank.")
        known = local_copy(treebank, path)
        trees, held_out, lang = known.trees("train"), known.trees("dev"), lang or known.lang
    elif path:
        raise SettingsError("--path says where the treebank of --treebank is. Leave it out.")
    else:
        trees = read_trees(
            *treebanks or (),
            format=from_,
            encoding=encoding,
            dialect=dialect,
            skip_invalid=skip_invalid,
            accepted=accepted,
        )
    if dev:
        held_out = read_trees(dev, encoding=encoding, dialect=dialect, skip_invalid=skip_invalid)
    settings = [f"preset={preset}", *(assignments or [])]
    if head_rules:
        settings.append(f"head_rules={json.dumps(head_rules)}")
    if resume and teacher:
        raise SettingsError("A run with --teacher cannot be resumed. Leave out --resume.")
    teaching = open_teacher(teacher, unlabelled, tokenized, encoding, known if treebank else None)
    train_and_save(trees, held_out, lang, settings, output, behind, resume, teaching)
