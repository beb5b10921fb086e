"""Tasks on this machine's cores."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.connection import Connection

from ..errors import JobError
from .tasks import Outcome, Task, Work, attempt


def run_in_processes(work: Work, tasks: Sequence[Task], workers: int) -> Iterator[Outcome]:
    """The outcomes as they come. One worker is this process itself."""
    if workers == 1:
        yield from (attempt(work, task) for task in tasks)
        return
    # Otherwise each worker's BLAS would start a thread for every core.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    context = multiprocessing.get_context("spawn")
    lifeline, held_end = context.Pipe(duplex=False)
    # The pipe closes first, so that after an error the pool does not wait for running tasks.
    with ProcessPoolExecutor(workers, context, _follow_parent, (lifeline,)) as pool, held_end:
        try:
            for future in as_completed([pool.submit(attempt, work, task) for task in tasks]):
                yield future.result()
        except BrokenProcessPool:
            raise JobError(
                "A worker was killed, perhaps for lack of memory. The same command resumes the "
                "job; fewer --threads need less memory."
            ) from None
        pool.shutdown()


def _follow_parent(lifeline: Connection) -> None:
    """Have a worker end when its parent lets go, as even a killed one does."""

    def wait() -> None:
        multiprocessing.connection.wait([lifeline])
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()
