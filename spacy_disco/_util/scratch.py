"""The hidden folders in which output is written before it is moved to its place."""

import os
import platform
import shutil
import sys
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from itertools import takewhile
from pathlib import Path

SCRATCH_PREFIX = ".writing-"
"""Hidden, so that a reader of the same folder passes it over."""

# On a shared disk, one machine may not see another's locks.
_OF_THIS_MACHINE = f"{SCRATCH_PREFIX}{zlib.crc32(os.fsencode(platform.node())):08x}-"


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """A temporary folder in `parent`, which is made if need be, and stays only if it is used."""
    missing = list(takewhile(lambda each: not os.path.lexists(each), [parent, *parent.parents]))
    try:
        for folder in reversed(missing):
            folder.mkdir(exist_ok=True)
        _remove_abandoned(parent)
        with (
            tempfile.TemporaryDirectory(prefix=_OF_THIS_MACHINE, dir=parent) as scratch,
            _locked(Path(scratch)),
        ):
            yield Path(scratch)
    finally:
        for folder in missing:
            with suppress(OSError):
                folder.rmdir()


@lru_cache(maxsize=1024)  # Once is enough, and a folder may have a million files to list.
def _remove_abandoned(parent: Path) -> None:
    """What killed processes have left. An empty folder may be just about to be locked."""
    for scratch in parent.glob(f"{_OF_THIS_MACHINE}*"):
        with suppress(OSError):
            if any(scratch.iterdir()):
                with _locked(scratch) as was_free:
                    if was_free:
                        shutil.rmtree(scratch)


@contextmanager
def _locked(folder: Path) -> Iterator[bool]:
    """Whether the lock could be had. The system releases it however the process ends."""
    if sys.platform == "win32":
        yield False
        return
    import fcntl

    descriptor, is_locked = os.open(folder, os.O_RDONLY), False
    try:
        with suppress(OSError):
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            is_locked = True
        yield is_locked
    finally:
        os.close(descriptor)
