"""Work that takes long, on a thread of its own, for the page to watch and stop."""

import logging
from collections.abc import Callable
from threading import Event, Lock, Thread
from typing import Any, Literal

from ..errors import DiscoError, JobError

logger = logging.getLogger(__name__)


class Stopped(Exception):
    """The user has had enough."""


class Job:
    """It runs one piece of work at a time, and remembers how the last one ended."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._state: Literal["idle", "running", "done", "failed", "stopped"] = "idle"
        self._message, self._done, self._total, self._runs = "", 0, 0, 0
        self._stop, self._starting = Event(), Lock()

    def start(self, work: Callable[["Job"], str]) -> None:
        """The work returns a word on its result."""
        with self._starting:
            if self._state == "running":
                raise JobError(f"{self._name} is still running. Wait for it, or stop it.")
            self._stop.clear()
            self.report("Starting", 0, 0)
            self._state = "running"
            self._runs += 1
        Thread(target=self._run, args=[work], daemon=True).start()

    def report(self, step: str, done: int, total: int) -> None:
        """For the work to call. A total of 0 is unknown."""
        self.check()
        self._message, self._done, self._total = step, done, total

    def check(self) -> None:
        if self._stop.is_set():
            raise Stopped

    def stop(self) -> None:
        self._stop.set()

    def view(self) -> dict[str, Any]:
        progress = {"message": self._message, "done": self._done, "total": self._total}
        return {"name": self._name, "run": self._runs, "state": self._state, **progress}

    def _run(self, work: Callable[["Job"], str]) -> None:
        try:
            self._message, self._state = work(self), "done"
        except Stopped:
            self._message, self._state = f"{self._name} was stopped.", "stopped"
        except (DiscoError, OSError) as error:
            self._message, self._state = str(error), "failed"
        except Exception as error:
            logger.exception("%s failed", self._name)
            self._message, self._state = f"{self._name} failed: {error!r}", "failed"
