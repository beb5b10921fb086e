"""Tasks on a Ray cluster, whose nodes see the same files under the same paths.

They are plain Ray tasks and not actors. Ray reuses its worker processes, so what the work caches
is loaded once in each; it runs a task again if its worker dies; and new nodes join in unasked.
"""

import logging
from collections.abc import Generator, Sequence
from importlib import import_module
from itertools import islice
from typing import Any

from ..errors import DiscoError, JobError
from .tasks import Outcome, Task, Work, attempt

_RETRIES = 3
# Enough waiting tasks for an autoscaler to see the demand, and few enough to poll.
_BACKLOG = 1000
# In seconds. An autoscaler may add a larger node, which takes minutes.
_POLL, _PATIENCE = 5, 300

logger = logging.getLogger(__name__)


def run_on_ray(
    work: Work, tasks: Sequence[Task], address: str, cpus: int
) -> Generator[Outcome, None, None]:
    """The outcomes as they come. Each task reserves `cpus` cores."""
    ray = _connect(address)
    try:
        remote = ray.remote(num_cpus=cpus, max_retries=_RETRIES)(attempt)
        window = int(ray.cluster_resources().get("CPU", 0)) + _BACKLOG
        waiting = iter(tasks)
        running: dict[Any, Task] = {}
        while True:
            for task in islice(waiting, window - len(running)):
                running[remote.remote(work, task)] = task
            if not running:
                return
            finished = _wait(ray, list(running), cpus)
            yield _outcome(ray, finished, running.pop(finished))
    finally:
        ray.shutdown()


def _connect(address: str) -> Any:
    try:
        ray = import_module("ray")
    except ImportError:
        raise JobError('--ray needs Ray: pip install "spacy-disco[ray]"') from None
    try:
        # Ray would print its workers' messages on standard output.
        ray.init(address, logging_level="WARNING", log_to_driver=False)
    except (ConnectionError, ValueError, RuntimeError) as error:
        cause = " ".join(str(error).split())
        raise JobError(f"cannot join the Ray cluster at {address}: {cause}") from None
    return ray


def _wait(ray: Any, running: list[Any], cpus: int) -> Any:
    """The next task to finish. Ray itself would wait for ever for a node that is large enough."""
    waited = 0
    while True:
        finished, _ = ray.wait(running, timeout=_POLL)
        if finished:
            return finished[0]
        sizes = [node["Resources"].get("CPU", 0) for node in ray.nodes() if node["Alive"]]
        largest = int(max(sizes, default=0))
        if largest >= cpus:
            waited = 0
            continue
        problem = f"No Ray node has the cores for --threads {cpus}: the largest has {largest}."
        if waited >= _PATIENCE:
            raise JobError(f"{problem} Give fewer --threads, or add a node.")
        if waited == 0:
            logger.warning("%s Waiting %d minutes for one to join.", problem, _PATIENCE // 60)
        waited += _POLL


def _outcome(ray: Any, finished: Any, task: Task) -> Outcome:
    try:
        return ray.get(finished)
    except ray.exceptions.RayTaskError as error:
        if isinstance(error.cause, DiscoError):
            raise JobError(f"on a Ray worker: {error.cause}") from None
        raise
    except ray.exceptions.RayError as error:
        return Outcome(task, f"{task.source}: Ray gave up on it ({type(error).__name__})")
