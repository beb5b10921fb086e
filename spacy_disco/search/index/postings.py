"""Which trees of a block have a label, a word or a lemma.

A posting is one number: part of the string's hash, and below it the tree. The rest of the hash
chooses a bucket, so that a look-up reads little. Strings that collide only add trees to try.
"""

import zlib
from bisect import bisect_left
from collections.abc import Callable, Iterable

from ..blocks import Block
from ..query import NARROWING

TREE_BITS = 11
BUCKETS = 32

_TREE = (1 << TREE_BITS) - 1


def make_buckets(block: Block) -> list[bytes]:
    import numpy as np  # A search starts faster without it.

    starts = np.asarray(block.starts, np.int64)
    trees = np.repeat(np.arange(len(block)), starts[1:] - starts[:-1])
    columns = []
    for attribute in NARROWING:
        hashes = np.array([0, *map(_hash, block.strings(attribute))], np.int64)
        numbers = np.asarray(block.column(attribute))
        found = hashes[numbers]
        columns.append((found % BUCKETS << 32 | found & ~_TREE | trees)[numbers > 0])
    postings = np.unique(np.concatenate(columns))
    cuts = np.searchsorted(postings, np.arange(1, BUCKETS) << 32)
    return [bucket.astype(np.uint32).tobytes() for bucket in np.split(postings, cuts)]


def narrow(
    required: Iterable[Iterable[tuple[str, str]]], read_bucket: Callable[[int], bytes]
) -> list[int] | None:
    """The trees that have a string of each group, and perhaps a few more. None stands for all."""
    kept: set[int] | None = None
    for group in required:
        trees: set[int] = set()
        for _, text in group:
            hashed = _hash(text)
            postings = memoryview(read_bucket(hashed % BUCKETS)).cast("I")
            lowest = hashed & ~_TREE
            start, stop = bisect_left(postings, lowest), bisect_left(postings, lowest + _TREE + 1)
            trees.update(map(_TREE.__and__, postings[start:stop]))
        kept = trees if kept is None else kept & trees
        if not kept:
            break
    return None if kept is None else sorted(kept)


def _hash(text: str) -> int:
    return zlib.crc32(text.encode(errors="surrogatepass"))
