"""Reading trees from any source, in any format."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain

from ..errors import TreebankError
from ..trees import Tree
from .files import STDIN, TREEBANK_SUFFIXES, File, Source, find_paths, open_files, open_path
from .formats import READERS, detect_format
from .formats.building import Malformed, Text
from .scanning import scanned_trees
from .text import read_blocks

# Enough for a long header of comments, and for several trees to tell the bracket formats apart.
_SHORTEST_SAMPLE, _LONGEST_SAMPLE = 1 << 12, 1 << 20

logger = logging.getLogger(__name__)


def read_treebank(
    *sources: Source,
    format: str | None = None,
    encoding: str | None = None,
    on_invalid: Callable[[TreebankError], None] | None = None,
) -> Iterator[Tree]:
    """Stream the trees of files, folders, globs, archives or `-` (standard input).

    The format and encoding of each file are detected unless they are given. A malformed tree
    raises a `TreebankError`; with `on_invalid`, the error goes there and the tree is skipped.
    """
    if format and format not in READERS:
        raise TreebankError(f"cannot read the format {format!r}; choose from {', '.join(READERS)}")
    may_scan = format in (None, "alpino") and not encoding
    for source, tree in zip(sources, _scanned_trees(sources, may_scan), strict=True):
        has_treebank = False
        for file in _open(source, may_scan) if tree is None else [tree]:
            if isinstance(file, Tree):
                has_treebank = True
                yield file
                continue
            results = _read_file(file, format, encoding)
            if results is None:
                logger.warning("%s: passed over, as it is not a treebank", file.name)
                continue
            has_treebank = True
            for result in results:
                if isinstance(result, Tree):
                    yield result
                elif on_invalid:
                    on_invalid(result)
                else:
                    raise result
        if not has_treebank:
            raise TreebankError(f"{source}: there is no treebank in it")


def _open(source: Source, may_scan: bool) -> Iterator[File | Tree]:
    """The files of a source. One that could be scanned comes as its tree."""
    if os.fspath(source) == STDIN:
        yield from open_files(source)
        return
    found = list(find_paths(source))
    trees = _scanned_trees([path for path, _ in found], may_scan)
    for (path, is_member), tree in zip(found, trees, strict=True):
        yield from open_path(path, is_member) if tree is None else [tree]


def _scanned_trees(paths: Sequence[Source], may_scan: bool) -> Iterable[Tree | None]:
    return scanned_trees(paths) if may_scan else [None] * len(paths)


def _read_file(
    file: File, format: str | None, encoding: str | None
) -> Iterable[Tree | TreebankError] | None:
    """The trees and faults of a file, or None if it is something else that shares their folder."""
    may_be_unrelated = file.is_member and not file.name.endswith(TREEBANK_SUFFIXES)
    if may_be_unrelated and _is_binary(file):
        return None
    blocks = read_blocks(file, encoding)
    try:
        start, detected = _sample(blocks)
    except TreebankError as error:
        return [error]
    if not start.strip():
        logger.warning("%s: the file is empty", file.name)
        return []
    if may_be_unrelated and not detected:
        return None
    if format := format or detected:
        return _read_text(Text(file.name, chain([start], blocks)), format, detected)
    choices = ", ".join(READERS)
    return [TreebankError(f"{file.name}: unknown format; name it with --from ({choices})")]


def _is_binary(file: File) -> bool:
    return b"\0\0\0\0" in file.stream.peek() or file.stream.peek().startswith(b"%PDF")


def _sample(blocks: Iterator[str]) -> tuple[str, str | None]:
    """Read as much as it takes to detect the format."""
    start = ""
    for block in blocks:
        start += block
        if len(start) >= _SHORTEST_SAMPLE and (format := detect_format(start)):
            return start, format
        if len(start) >= _LONGEST_SAMPLE:
            break
    return start, detect_format(start)


def _read_text(text: Text, format: str, detected: str | None) -> Iterator[Tree | TreebankError]:
    def locate(fault: Malformed) -> TreebankError:
        place = f"{text.name}, line {fault.line}" if fault.line else text.name
        return TreebankError(f"{place}: {fault}")

    try:
        result = None
        for result in READERS[format](text):
            yield result if isinstance(result, Tree) else locate(result)
        if result is None and format != detected:
            yield TreebankError(f"{text.name}: has no trees in the format {format}; check --from")
    except Malformed as fault:
        yield locate(fault)
    except TreebankError as error:
        yield error
