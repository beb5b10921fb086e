"""Reading and writing treebanks, and what is known about the standard ones."""

from .binary import binarize, unbinarize
from .corpora.splits import standard_split
from .io.encodings import read_lines
from .io.output import atomic_path, write_treebank
from .io.reading import read_treebank
from .schemes.traces import resolve_traces

__all__ = [
    "atomic_path",
    "binarize",
    "read_lines",
    "read_treebank",
    "resolve_traces",
    "standard_split",
    "unbinarize",
    "write_treebank",
]
