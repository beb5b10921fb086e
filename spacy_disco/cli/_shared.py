"""The options, input, output and progress bar that commands have in common."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import ExitStack, contextmanager
from enum import Enum
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from ..errors import TreebankError
from ..jobs.corpora import read_source
from ..treebanks.formats import READERS, WRITERS
from ..treebanks.formats.brackets.dialects import DIALECTS
from ..treebanks.io.files import Source
from ..treebanks.io.reading import TreebankReader, UnreadableFile
from ..treebanks.store.streams import check_accepted
from ..trees import Tree

T = TypeVar("T")

stderr = Console(stderr=True, highlight=False, markup=False, emoji=False, soft_wrap=True)


class Choice(str, Enum):
    """The values of an option. A member works wherever its string does."""

    def __str__(self) -> str:
        # In a subclass, Enum would put its own method in the place of `str.__str__`.
        return str(self.value)


def _choice(name: str, values: Iterable[str]) -> Any:
    return Enum(name, {value: value for value in values}, type=Choice, module=__name__)


InputFormat: Any = _choice("InputFormat", [*READERS, "spacy"])
OutputFormat: Any = _choice("OutputFormat", [*WRITERS, "spacy"])

Treebanks = Annotated[
    list[str],
    typer.Argument(metavar="TREEBANK", help="Files, folders, globs or archives; - for stdin."),
]
Output = Annotated[
    Path | None, typer.Option("--output", "-o", help="Write to this file instead of stdout.")
]
From = Annotated[
    InputFormat | None, typer.Option("--from", help="The input's format.", show_default="detected")
]
To = Annotated[
    OutputFormat | None,
    typer.Option("--to", help="The output's format.", show_default="by extension, or discbracket"),
]
Encoding = Annotated[
    str | None, typer.Option("--encoding", help="The input's encoding.", show_default="detected")
]
Dialect = Annotated[
    str | None,
    typer.Option(
        "--dialect",
        metavar="NAME",
        help=f"The dialect of the input's brackets: {', '.join(sorted(DIALECTS))}.",
        show_default="detected",
    ),
]
Assignments = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change a setting.")
]
Reattach = Annotated[
    str,
    typer.Option(
        "--reattach", metavar="TYPES", help="The traces to reattach: all, none, or such as T,RNR."
    ),
]
Continuous = Annotated[
    bool,
    typer.Option(
        "--continuous", help="Write trees without gaps: for English, ordinary Penn Treebank trees."
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Write JSON instead of tables.")]
SkipInvalid = Annotated[
    bool, typer.Option("--skip-invalid", help="Report malformed trees and go on without them.")
]
HeadRulesFile = Annotated[
    str | None,
    typer.Option(
        "--head-rules",
        metavar="FILE",
        help="Which child heads each phrase, in the format of disco-dop's .headrules.",
    ),
]
Accepted = Annotated[
    bool, typer.Option("--accepted", help="Of a .corpus file, take only the accepted trees.")
]


def read_trees(
    *sources: Source,
    format: str | None = None,
    encoding: str | None = None,
    skip_invalid: bool = False,
    dialect: str | None = None,
    keep_failed: bool = False,
    dialects: Counter[str] | None = None,
    accepted: bool = False,
) -> Iterator[Tree]:
    """The trees of treebanks and `.spacy` corpora. What is skipped is reported and counted.

    `dialects` counts the files that are read in each dialect.
    """
    with open_reader(format, encoding, dialect, skip_invalid) as reader:
        reader.keep_failed, reader.accepted = keep_failed, accepted
        if accepted:
            check_accepted(sources)
        if dialects is not None:
            reader.dialects = dialects
        for source in sources:
            yield from read_source(source, reader)


@contextmanager
def open_reader(
    format: str | None, encoding: str | None, dialect: str | None, skip_invalid: bool
) -> Iterator[TreebankReader]:
    """A reader that reports what it skips, and in the end how much that was."""
    trees = files = 0

    def skip(error: TreebankError) -> None:
        nonlocal trees, files
        files += isinstance(error, UnreadableFile)
        trees += not isinstance(error, UnreadableFile)
        stderr.print(f"skipped: {error}")

    yield TreebankReader(format, encoding, skip if skip_invalid else None, dialect)
    if trees:
        stderr.print(f"Skipped {trees} invalid {'tree' if trees == 1 else 'trees'}.")
    if files:
        stderr.print(f"Skipped the rest of {files} {'file' if files == 1 else 'files'}.")


def progress(
    iterable: Iterable[T], description: str, total: int | None = None, *, show: bool = True
) -> Iterator[T]:
    """Iterate under a bar on standard error, if that is a terminal."""
    with progress_bar() as update:
        yield from shown(iterable, description, update, total) if show else iterable


def shown(
    iterable: Iterable[T],
    step: str,
    show: Callable[[str, int, int | None], None],
    total: int | None = None,
) -> Iterator[T]:
    """Iterate as one step of a `progress_bar`."""
    if total is None and isinstance(iterable, Sized):
        total = len(iterable)
    for done, item in enumerate(iterable, 1):
        yield item
        show(step, done, total)


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int | None], None]]:
    """A function that shows a step, how much of it is done, and how much there is."""
    with ExitStack() as stack:
        bars: list[Progress] = []
        is_terminal = stderr.is_terminal  # too slow to ask for every tree

        def show(step: str, done: int, total: int | None) -> None:
            if not is_terminal:
                return
            if not bars:
                bars.append(stack.enter_context(_bar()))
                bars[0].add_task(step)
            bars[0].tasks[0].total = total  # `update` cannot unset it
            bars[0].update(bars[0].task_ids[0], description=step, completed=done)

        yield show


def _bar() -> Progress:
    columns = (
        TextColumn("{task.description}"),
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
    )
    return Progress(*columns, console=stderr, transient=True, redirect_stdout=False)
