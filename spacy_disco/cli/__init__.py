"""The `spacy-disco` command. Importing it must not import spaCy, which takes seconds."""

import os
import sys

import typer

from .._util.program import unwinding_on_signals, use_plain_messages
from ..errors import DiscoError
from ..treebanks.io.output import STDOUT_NAME
from .convert import convert
from .download import download
from .draw import draw
from .evaluate import evaluate
from .fragments import fragments
from .grammar import grammar
from .index import index
from .info import info
from .parse import parse
from .project import project
from .search import search
from .serve import serve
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
app.command()(index)
app.command()(serve)
app.command()(info)
app.add_typer(project, name="project")


def main() -> None:
    run(app, "spacy-disco")


def run(commands: typer.Typer, name: str) -> None:
    """Run a command, and report what the user can mend in one line."""
    use_plain_messages()
    try:
        with unwinding_on_signals():
            commands(prog_name=name)
    except BrokenPipeError:
        _flush_stdout()
        sys.exit(1)
    except KeyboardInterrupt:
        sys.exit(130)
    except DiscoError as error:
        sys.exit(f"error: {error}")
    except MemoryError:
        sys.exit("error: There is not enough memory.")
    except OSError as error:
        place = error.filename
        if not _flush_stdout():
            place = place or STDOUT_NAME
        sys.exit(f"error: {place}: {error.strerror}" if place else f"error: {error}")


def _flush_stdout() -> bool:
    """Whether it can be written to."""
    try:
        sys.stdout.flush()
    except OSError:
        # Python flushes once more as it exits, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return False
    return True
