"""How often each document has each fragment, as CSV."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from io import StringIO
from itertools import pairwise

import numpy as np

from .listing import Listing

_FORMULA_STARTS = tuple("=+-@\t\r")


def count_matrix(listing: Listing, documents: Sequence[str]) -> Iterator[str]:
    """A row for each of the listing's treebanks, and a column for each fragment."""
    yield _row(["document", *(fragment.text for fragment in listing.fragments)])
    occurrences = [fragment.trees for fragment in listing.fragments]
    trees = np.concatenate([np.empty(0, np.int32), *occurrences])
    columns = np.repeat(np.arange(len(occurrences)), list(map(len, occurrences)))
    by_tree = np.argsort(trees)
    bounds = pairwise(np.searchsorted(trees[by_tree], listing.starts))
    for name, (first, last) in zip(documents, bounds, strict=True):
        counts = np.bincount(columns[by_tree[first:last]], minlength=len(occurrences))
        yield _row([_as_text(name), *counts.tolist()])


def _as_text(path: str) -> str:
    """The same file, by a name that a spreadsheet does not take for a formula."""
    path = path.encode(errors="backslashreplace").decode()
    return f"./{path}" if path.startswith(_FORMULA_STARTS) else path


def _row(cells: Iterable[object]) -> str:
    line = StringIO()
    csv.writer(line).writerow(cells)
    return line.getvalue()
