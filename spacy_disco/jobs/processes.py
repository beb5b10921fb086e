"""Tasks on this machine's cores.

The standard library's pools cannot tell which task a killed worker had, and give up on all.
"""

import multiprocessing
import os
import signal
import threading
import traceback
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any

from .._util.program import use_plain_messages
from ..errors import DiscoError, JobError
from .tasks import Outcome, Task, Work, attempt

_MOST_FALSE_STARTS = 3


def run_in_processes(
    work: Work, tasks: Sequence[Task], workers: int
) -> Generator[Outcome, None, None]:
    """The outcomes as they come. What lacks memory beside others is tried again by itself."""
    if len(tasks) == 1:  # There is no other task to shield from it.
        yield attempt(work, tasks[0])
        return
    # Otherwise each worker's BLAS would start a thread for every core.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    crowded_out = []
    for outcome in _run(work, tasks, workers):
        if outcome.lacked_memory and workers > 1:
            crowded_out.append(outcome.task)
        else:
            yield outcome
    yield from _run(work, crowded_out, 1)


def _run(work: Work, tasks: Sequence[Task], size: int) -> Iterator[Outcome]:
    waiting = deque(tasks)
    workers: dict[Any, _Worker] = {}
    false_starts = 0
    try:
        while waiting or workers:
            while waiting and len(workers) < size:
                worker = _Worker(work, waiting.popleft())
                workers[worker.connection] = worker
            worker = workers[wait(list(workers))[0]]
            outcome = worker.receive()
            if outcome is None:
                continue
            if worker.is_prepared:
                false_starts = 0
                yield outcome
            else:
                false_starts += 1
                waiting.appendleft(worker.task)
            if false_starts == _MOST_FALSE_STARTS:
                raise JobError(
                    "The workers die while they load the pipeline, perhaps for lack of memory. "
                    "The same command resumes the job; fewer --threads need less memory."
                )
            if waiting and not outcome.lacked_memory:
                worker.give(waiting.popleft())
            else:
                workers.pop(worker.connection).stop()
    finally:
        for worker in workers.values():
            worker.stop()


class _Worker:
    """A process that has one task at a time."""

    def __init__(self, work: Work, task: Task) -> None:
        context = multiprocessing.get_context("spawn")
        self.connection, other_end = context.Pipe()
        self.is_prepared = False
        self._process = context.Process(target=_serve, args=(work, other_end))
        with other_end:
            self._process.start()
        self.give(task)

    def give(self, task: Task) -> None:
        self.task = task
        with suppress(ConnectionError):  # `receive` will find that it has died.
            self.connection.send(task)

    def receive(self) -> Outcome | None:
        """The outcome of its task, or nothing if it only says that it is prepared."""
        try:
            reply = self.connection.recv()
        except (EOFError, OSError):
            fault = f"{self.task.source}: its worker was killed, perhaps for lack of memory"
            return Outcome(self.task, fault, lacked_memory=True)
        if isinstance(reply, Exception):
            raise reply
        self.is_prepared = True
        return reply

    def stop(self) -> None:
        """At once. The job's sweep removes what it had half written."""
        self._process.kill()
        self._process.join()
        self.connection.close()


def _serve(work: Work, connection: Connection) -> None:
    use_plain_messages()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_follow_parent, daemon=True).start()
    with suppress(ConnectionError):
        try:
            work.prepare()
            connection.send(None)
            while True:
                connection.send(attempt(work, connection.recv()))
        except EOFError:
            return
        except (DiscoError, OSError) as error:
            connection.send(error)
        except Exception:  # It may not survive pickling, and would lose its traceback.
            connection.send(RuntimeError(f"in a worker:\n{traceback.format_exc()}"))


def _follow_parent() -> None:
    """End this worker when its parent ends, even by a kill."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
