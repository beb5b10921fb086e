"""Writing trees, so that a failure leaves no half-written file."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path

from ..._util.atomic import atomic_file, naming_failures
from ...errors import TreebankError
from ...trees import Tree
from ..formats import WRITERS
from .files import Source

STDOUT_NAME = "standard output"
ONE_TREE_A_LINE = ("discbracket", "discbracket-functions", "bracket")

_FORMAT_OF_SUFFIX = {f".{format}": format for format in (*WRITERS, "spacy", "corpus")} | {
    ".xml": "tiger",
    ".mrg": "bracket",
    ".ptb": "bracket",
    ".tree": "bracket",
    ".ndjson": "jsonl",
}


def write_treebank(trees: Iterable[Tree], output: Source | None, format: str) -> None:
    """Write trees in UTF-8 to a file, or to standard output for `None` and `-`.

    Args:
        trees: What to write.
        output: The file. It appears only when it is complete.
        format: `export`, `discbracket`, `bracket`, `tiger`, `conllu`, `json`, `jsonl`, `csv` or
            `tsv`. `discbracket-functions` is discbracket with labels such as `NP-SB`.

    Examples:
        >>> write_treebank(read_treebank("starter:nl"), "dutch.xml", "tiger")
    """
    if format not in WRITERS:
        raise TreebankError(f"cannot write the format {format!r}; choose from {', '.join(WRITERS)}")
    if format not in ONE_TREE_A_LINE:
        trees = (tree for tree in trees if tree.words)
    pieces = WRITERS[format](trees)
    if format in ("csv", "tsv") and not is_stdout(output):
        # Without a byte-order mark, Excel takes the file for the system's code page.
        pieces = chain(["\ufeff"], pieces)
    write_text(pieces, output)


def output_format(output: Source | None, format: str | None) -> str:
    """The format that was asked for, else the one that the file's extension suggests."""
    return format or _FORMAT_OF_SUFFIX.get(Path(output or "").suffix.lower(), "discbracket")


def write_text(pieces: Iterable[str], output: Source | None) -> None:
    """Write text in UTF-8 to a file, or to standard output for `None` and `-`."""
    if not is_stdout(output):
        with atomic_path(output or "") as path, path.open("wb") as file:
            file.writelines(piece.encode() for piece in pieces)
    elif hasattr(sys.stdout, "buffer"):
        with naming_failures(STDOUT_NAME):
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
    with atomic_file(path) as new:
        yield new
