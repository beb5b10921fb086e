"""One file's worth of work, and what came of it."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from ..errors import TreebankError


class Task(NamedTuple):
    source: Path
    result: Path


class Outcome(NamedTuple):
    task: Task
    fault: str | None = None


Work = Callable[[Path, Path], None]
"""Reads a source and writes its result atomically. It is pickled for each task."""


def attempt(work: Work, task: Task) -> Outcome:
    """A bad file spoils only its own task. Any other error would spoil all, and is raised."""
    try:
        work(*task)
    except (TreebankError, OSError) as error:
        is_named = str(task.source) in str(error)
        return Outcome(task, str(error) if is_named else f"{task.source}: {error}")
    return Outcome(task)
