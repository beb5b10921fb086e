"""Writing aside and then moving in, so that an interrupt or a kill leaves one whole copy."""

import ctypes
import errno
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .scratch import scratch_folder

_AT_FDCWD = -100
_EXCHANGE = 2
"""Linux's `RENAME_EXCHANGE`, and macOS's `RENAME_SWAP`."""


@contextmanager
def atomic_file(path: str | os.PathLike[str]) -> Iterator[Path]:
    """A new path to write a file to, which replaces `path` if the block succeeds."""
    if os.path.exists(path) and not os.path.isfile(path):
        with naming_failures(path):
            yield Path(path)  # A device or a pipe must not be replaced.
        return
    target = Path(path).resolve()
    with _aside(target, path) as new:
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
    with _aside(target, path) as new:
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
        if os.path.exists(_replaced(target)):
            # Out of sight first: a half-deleted copy must never be recovered.
            _replaced(target).rename(new.with_name(_replaced(target).name))


def check_replaceable(folder: Path) -> None:
    """Fail now, if `atomic_folder` would fail after all the work."""
    target = folder.resolve()
    if os.path.ismount(target):
        cause = "A mount point cannot be replaced. Name a folder inside it"
        raise OSError(errno.EBUSY, cause, str(folder))
    with _aside(target, folder) as new:
        new.write_bytes(b"A full disk still takes empty files.")
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))


@contextmanager
def naming_failures(output: str | os.PathLike[str]) -> Iterator[None]:
    """The system's error for a failed write does not say to which file."""
    try:
        yield
    except OSError as error:
        if error.filename is not None:
            raise
        raise _about(output, error) from None


def recover_folder(path: Path) -> None:
    """Put back the folder that a killed `atomic_folder` had moved away."""
    if not os.path.exists(path) and os.path.isdir(_replaced(path)):
        _replaced(path).rename(path)


def _replaced(folder: Path) -> Path:
    return folder.parent / f"{folder.name}.replaced-by-disco"


@contextmanager
def _aside(target: Path, name: str | os.PathLike[str]) -> Iterator[Path]:
    """Errors speak of `name`, as the user gave it, and not of a path that is gone by then."""
    new = None
    try:
        with naming_failures(name), scratch_folder(target.parent) as scratch:
            new = scratch / target.name
            yield new
    except OSError as error:
        place = Path(str(error.filename))
        if new is None or place == target:
            raise _about(name, error) from None
        if place.is_relative_to(new):
            raise _about(Path(name, place.relative_to(new)), error) from None
        raise


def _about(name: str | os.PathLike[str], error: OSError) -> OSError:
    return OSError(error.errno, error.strerror or str(error), os.fspath(name))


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
