"""Running jobs on threads, which the engine leaves free of the GIL."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")

_JOBS_AHEAD = 64
"""For each thread: enough that none runs dry while the first in line is a long sentence."""


def in_threads(jobs: Iterable[Callable[[], T]], n_threads: int) -> Iterator[T]:
    """The results in the order of the jobs. An error or Ctrl-C cancels those not yet started."""
    if n_threads <= 1:
        yield from (job() for job in jobs)
        return
    pool = ThreadPoolExecutor(n_threads)
    waiting: deque[Future[T]] = deque()
    try:
        for job in jobs:
            waiting.append(pool.submit(job))
            if len(waiting) > _JOBS_AHEAD * n_threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
