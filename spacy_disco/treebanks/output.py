"""Writing trees, so that a failure leaves no half-written file."""

from __future__ import annotations

import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path

from ..errors import TreebankError
from ..trees import Tree
from .files import Source
from .formats import WRITERS

SCRATCH_PREFIX = ".writing-"
"""Hidden, so that a reader of the same folder passes it over."""

_ONE_TREE_A_LINE = ("discbracket", "bracket")


def write_treebank(trees: Iterable[Tree], output: Source | None, format: str) -> None:
    """Write trees in UTF-8 to a file, or to standard output for `None` and `-`."""
    if format not in WRITERS:
        raise TreebankError(f"cannot write the format {format!r}; choose from {', '.join(WRITERS)}")
    if format in _ONE_TREE_A_LINE:
        write_text(_keeping_empty_lines(trees, format), output)
    else:
        write_text(WRITERS[format](tree for tree in trees if tree.words), output)


def _keeping_empty_lines(trees: Iterable[Tree], format: str) -> Iterator[str]:
    """A tree without words stands for an empty line of a parser's input."""
    for has_words, run in groupby(trees, key=bool):
        if has_words:
            yield from WRITERS[format](run)
        else:
            yield from ("\n" for _ in run)


def write_text(pieces: Iterable[str], output: Source | None) -> None:
    """Write text in UTF-8 to a file, or to standard output for `None` and `-`."""
    if not is_stdout(output):
        with atomic_path(output or "") as path, path.open("wb") as file:
            file.writelines(piece.encode() for piece in pieces)
    elif hasattr(sys.stdout, "buffer"):
        sys.stdout.flush()
        for piece in pieces:
            sys.stdout.buffer.write(piece.encode())
            sys.stdout.buffer.flush()
    else:  # A notebook's output takes only text.
        sys.stdout.writelines(pieces)


def is_stdout(output: Source | None) -> bool:
    return output is None or os.fspath(output) == "-"


@contextmanager
def atomic_path(path: Source) -> Iterator[Path]:
    """A new path to write a file to, which replaces `path` if the block succeeds."""
    if os.path.isdir(path):
        raise TreebankError(f"{path}: is a folder; name a file to write to")
    if os.path.exists(path) and not os.path.isfile(path):
        yield Path(path)  # A device or a pipe must not be replaced.
        return
    target = Path(path).resolve()
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=SCRATCH_PREFIX, dir=target.parent) as folder:
        temporary = Path(folder, target.name)
        yield temporary
        # Or a power cut could leave the new name on a file that was never written out.
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
