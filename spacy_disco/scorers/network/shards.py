"""Training on the parts of a batch at once, with a result that does not depend on the threads.

A batch is always cut the same way. Each shard draws its own random numbers, and its gradients wait
until all are done, to be added in the order of the shards. So a layer that may run in one calls
`random_numbers` and `add_gradient`, and leaves `np.random` and `Model.inc_grad` alone.
"""

import os
from collections.abc import Callable, Sequence
from contextvars import Context, ContextVar
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

import numpy as np
from thinc.api import Model

from ..._util.threads import in_threads, usable_cores

T = TypeVar("T")

_SHARDS = 2
_MIN_WORDS = 100
"""In a smaller shard, packing the weights would cost more than a second thread gains."""


@dataclass
class _Shard:
    random: np.random.Generator
    waiting: list[Callable[[], None]] = field(default_factory=list)

    def run(self, job: Callable[[], T]) -> T:
        _current.set(self)
        return job()


_current: ContextVar[_Shard | None] = ContextVar("shard", default=None)


def random_numbers() -> np.random.Generator:
    """The shard's generator, or a new one. Both follow from NumPy's global seed."""
    shard = _current.get()
    return np.random.default_rng(np.random.randint(2**31)) if shard is None else shard.random


def in_turn(change: Callable[[], None]) -> None:
    """Make a change to the model when no other shard can be making one."""
    if (shard := _current.get()) is None:
        change()
    else:
        shard.waiting.append(change)


def add_gradient(model: Model, name: str, gradient: np.ndarray) -> None:
    in_turn(partial(model.inc_grad, name, gradient))


def deal(items: Sequence[T], n_words: Callable[[T], int]) -> list[list[T]]:
    """Shards of about the same size, none of them empty."""
    count = _SHARDS if sum(map(n_words, items)) >= _SHARDS * _MIN_WORDS else 1
    shards: list[list[T]] = [[] for _ in range(count)]
    sizes = [0] * count
    for item in sorted(items, key=n_words, reverse=True):
        smallest = sizes.index(min(sizes))
        shards[smallest].append(item)
        sizes[smallest] += n_words(item)
    return [shard for shard in shards if shard]


def run_shards(jobs: Sequence[Callable[[], T]]) -> list[T]:
    shards = [_Shard(random_numbers()) for _ in jobs]
    runs = [partial(Context().run, shard.run, job) for shard, job in zip(shards, jobs, strict=True)]
    results = list(in_threads(runs, min(len(runs), _allowed_threads())))
    for shard in shards:
        for change in shard.waiting:
            change()
    return results


def _allowed_threads() -> int:
    """As for NumPy's own products."""
    limit = os.environ.get("OMP_NUM_THREADS", "")
    return int(limit) if limit.isdecimal() else usable_cores()
