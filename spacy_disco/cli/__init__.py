"""The `spacy-disco` command. Importing it must not import spaCy, which takes seconds."""

import logging
import os
import sys
import warnings

import typer

from ..errors import DiscoError
from .convert import convert
from .download import download
from .draw import draw
from .evaluate import evaluate
from .fragments import fragments
from .grammar import grammar
from .info import info
from .parse import parse
from .project import project
from .search import search
from .train import train

__all__ = ["main"]

app = typer.Typer(
    help="Discontinuous constituency parsing for spaCy.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(download)
app.command()(convert)
app.command()(train)
app.command()(parse)
app.command()(evaluate)
app.command()(fragments)
app.add_typer(grammar, name="grammar")
app.command()(draw)
app.command()(search)
app.command()(info)
app.add_typer(project, name="project")


def main() -> None:
    run(app, "spacy-disco")


def run(commands: typer.Typer, name: str) -> None:
    """Run a command, and report what the user can mend in one line."""
    logging.basicConfig(format="%(message)s")
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    try:
        commands(prog_name=name)
    except BrokenPipeError:
        # Python flushes once more as it exits, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except KeyboardInterrupt:
        sys.exit(130)
    except DiscoError as error:
        sys.exit(f"error: {error}")
    except OSError as error:
        sys.exit(
            f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}"
        )
