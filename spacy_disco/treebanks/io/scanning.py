"""Reading ahead on the other cores, for a treebank that has a file for each sentence.

A scan has no effects, and fails silently. Its file is then read in the usual way when its turn
comes, so trees, warnings and errors are the same as without it, and in the same order.
"""

import os
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain

from ..._util.threads import in_threads, usable_cores
from ...trees import Tree
from ..formats.alpino import scan_files
from .files import BLOCK_SIZE, Source

_BATCH_SIZE = 128
"""Enough work to be worth the wait for the GIL after it."""
_MAX_THREADS = 3
"""More would only wait for the one thread that makes the nodes."""


def scanned_trees(paths: Sequence[Source]) -> Iterator[Tree | None]:
    """One for each path, with None where it is no small and plain Alpino file."""
    names = [name if (name := os.fspath(path)).endswith(".xml") else None for path in paths]
    jobs = [
        partial(scan_files, names[start : start + _BATCH_SIZE], BLOCK_SIZE)
        for start in range(0, len(names), _BATCH_SIZE)
    ]
    n_threads = min(usable_cores(), _MAX_THREADS, len(jobs))
    for scan in chain.from_iterable(in_threads(jobs, n_threads, ahead=1)):
        yield None if scan is None else scan.tree()
