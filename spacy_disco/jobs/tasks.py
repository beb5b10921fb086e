"""One file's worth of work, and what came of it."""

from pathlib import Path
from typing import NamedTuple, Protocol

from ..errors import DiscoError, TreebankError
from .receipts import write_receipt


class Task(NamedTuple):
    name: str
    """The source's path under the folder that all the job's sources are in."""
    source: Path
    result: Path
    receipt: Path


class Outcome(NamedTuple):
    task: Task
    fault: str | None = None
    lacked_memory: bool = False


class Work(Protocol):
    """It is pickled for the workers."""

    def prepare(self) -> object:
        """Load what all tasks need, unless this process has done so."""

    def do(self, task: Task) -> None:
        """Read the source, and write its result atomically."""


def attempt(work: Work, task: Task) -> Outcome:
    """A bad file spoils only its own task. A bad model or setting spoils all, and is raised."""
    work.prepare()
    try:
        # In this order, a result never lies beside the receipt of another input.
        task.result.parent.mkdir(parents=True, exist_ok=True)
        task.result.unlink(missing_ok=True)
        write_receipt(task.receipt, task.source, task.name)
        work.do(task)
    except MemoryError:
        return Outcome(task, f"{task.source}: there is not enough memory for it", True)
    except TreebankError as error:
        is_named = str(task.source) in str(error)
        return Outcome(task, str(error) if is_named else f"{task.source}: {error}")
    except DiscoError:
        raise
    except OSError as error:
        return Outcome(task, f"{error.filename or task.source}: {error.strerror or error}")
    except Exception as error:  # A pipeline may have anyone's components.
        return Outcome(task, f"{task.source}: {type(error).__name__}: {error}")
    return Outcome(task)
