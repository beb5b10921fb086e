"""Running jobs on threads, which the engine leaves free of the GIL."""

import os
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from threading import Event, local
from typing import TypeVar

T = TypeVar("T")

_JOBS_AHEAD = 64
"""For each thread: enough that none runs dry while the first in line is a long sentence."""
_worker = local()


def usable_cores() -> int:
    """A batch system or `taskset` may allow fewer than the machine has."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def limit_pytorch(n_threads: int) -> None:
    """For the whole process, if it has imported PyTorch, which would take every core."""
    torch = sys.modules.get("torch")
    if torch is not None:
        torch.set_num_threads(n_threads)


def in_threads(
    jobs: Iterable[Callable[[], T]], n_threads: int, ahead: int = _JOBS_AHEAD
) -> Generator[T, None, None]:
    """The results in the order of the jobs. An error or Ctrl-C cancels the rest.

    A job that has started goes on until it calls `raise_if_abandoned`.
    """
    if n_threads <= 1:
        yield from (job() for job in jobs)
        return
    abandoned = Event()
    pool = ThreadPoolExecutor(n_threads, initializer=_start_worker, initargs=(abandoned,))
    waiting: deque[Future[T]] = deque()
    try:
        for job in jobs:
            waiting.append(pool.submit(job))
            if len(waiting) > ahead * n_threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        abandoned.set()
        pool.shutdown(wait=False, cancel_futures=True)


def _start_worker(abandoned: Event) -> None:
    _worker.abandoned = abandoned


def raise_if_abandoned() -> None:
    """Signals reach only the main thread, so a worker has to ask whether anyone still waits."""
    if hasattr(_worker, "abandoned") and _worker.abandoned.is_set():
        raise CancelledError


def in_background(job: Callable[[], T]) -> Callable[[], T]:
    """Start the job on a thread of its own. The call waits for its result."""
    pool = ThreadPoolExecutor(1)
    future = pool.submit(job)
    pool.shutdown(wait=False)
    return future.result
