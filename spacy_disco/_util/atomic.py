"""Writing aside and then moving in, so that an interrupt or a kill leaves one whole copy."""

import ctypes
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

SCRATCH_PREFIX = ".writing-"
"""Hidden, so that a reader of the same folder passes it over."""

_AT_FDCWD = -100
_EXCHANGE = 2
"""Linux's `RENAME_EXCHANGE`, and macOS's `RENAME_SWAP`."""


@contextmanager
def atomic_file(path: str | os.PathLike[str]) -> Iterator[Path]:
    """A new path to write a file to, which replaces `path` if the block succeeds."""
    if os.path.exists(path) and not os.path.isfile(path):
        yield Path(path)  # A device or a pipe must not be replaced.
        return
    target = Path(path).resolve()
    with _aside(target) as new:
        yield new
        _flush(new)
        if target.exists():
            shutil.copymode(target, new)
        new.replace(target)


@contextmanager
def atomic_folder(path: Path) -> Iterator[Path]:
    """A new, empty folder, which replaces `path` if the block succeeds.

    Where the file system cannot exchange two folders in one step, the old one waits beside its
    place as `NAME.replaced-by-disco` for an instant. After a kill, `recover_folder` brings it back.
    """
    target = path.resolve()
    recover_folder(target)
    with _aside(target) as new:
        new.mkdir()
        yield new
        for file in filter(Path.is_file, new.rglob("*")):
            _flush(file)
        if not target.exists():
            new.rename(target)
        elif not _exchange(new, target):
            shutil.rmtree(_replaced(target), ignore_errors=True)
            try:
                target.rename(_replaced(target))
                new.rename(target)
            finally:
                recover_folder(target)
        if _replaced(target).exists():
            # Out of sight first: a half-deleted copy must never be recovered.
            _replaced(target).rename(new.with_name(f"{new.name}.old"))


def recover_folder(path: Path) -> None:
    """Put back the folder that a killed `atomic_folder` had moved away."""
    if not path.exists() and _replaced(path).is_dir():
        _replaced(path).rename(path)


def _replaced(folder: Path) -> Path:
    return folder.parent / f"{folder.name}.replaced-by-disco"


@contextmanager
def _aside(target: Path) -> Iterator[Path]:
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=SCRATCH_PREFIX, dir=target.parent) as scratch:
        yield Path(scratch, target.name)


def _flush(path: Path) -> None:
    """Or a power cut could leave the new name on a file that was never written out."""
    if os.access(path, os.W_OK):
        with path.open("rb+") as file:
            os.fsync(file.fileno())


def _exchange(first: Path, second: Path) -> bool:
    """Swap two paths in one step, if the system can. Python has no function for that."""
    if sys.platform not in ("linux", "darwin"):
        return False
    libc, one, other = ctypes.CDLL(None), os.fsencode(first), os.fsencode(second)
    if hasattr(libc, "renameat2"):
        return libc.renameat2(_AT_FDCWD, one, _AT_FDCWD, other, _EXCHANGE) == 0
    return hasattr(libc, "renamex_np") and libc.renamex_np(one, other, _EXCHANGE) == 0
