"""The folder of a job's results, which also records what each of them was made from."""

import hashlib
import json
import os
import shutil
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from .._util.scratch import SCRATCH_PREFIX
from ..errors import JobError
from ..treebanks.io.files import STDIN, find_paths
from ..treebanks.io.output import is_stdout, write_text
from .receipts import matches_receipt, write_receipt
from .tasks import Task

MANIFEST = ".job.json"
"""What all results share: the pipeline and the options."""
RECEIPTS = ".job"
"""A file for each result, so that no two workers write to the same one."""
_LONGEST_NAME = 255
"""In bytes, on the usual file systems."""


class ResultFolder:
    """A result for each source file, under its own name plus `suffix`, in the same subfolders."""

    def __init__(
        self, folder: str, sources: Sequence[str], suffix: str, settings: Mapping[str, Any]
    ) -> None:
        """`settings` are all else that the results depend on. They may not change on resuming."""
        if STDIN in sources:
            raise JobError("standard input cannot be resumed; name files, or one output file")
        self._folder = _absolute(folder)
        paths = (path for source in sources for path, _ in find_paths(source, tell=True))
        files = list(dict.fromkeys(map(_absolute, paths)))
        if not files:
            raise JobError(f"{', '.join(sources)}: there are no files in it")
        folders = [_absolute(source) for source in sources if os.path.isdir(source)]
        self._check_apart(files, folders)
        root = Path(os.path.commonpath(folders + [file.parent for file in files]))
        settings = json.loads(json.dumps(settings))

        earlier = self._earlier_job()
        if earlier is not None:
            # The names of results must not shift when the sources are more or fewer.
            root, suffix = Path(earlier["root"]), earlier["suffix"]
            self._check_same(earlier["settings"], settings, root, files)
        self.tasks = [self._task(file, root, suffix) for file in files]
        if earlier is None:
            for task in self.tasks:
                if os.path.exists(task.result):
                    raise JobError(f"{task.result} is not from this job. Choose another folder.")
            manifest = {"root": str(root), "suffix": suffix, "settings": settings}
            write_text([json.dumps(manifest, indent=2), "\n"], self._folder / MANIFEST)

    def pending(self) -> list[Task]:
        """Those without a result of their present source. The largest go first, to end together."""
        tasks = [task for task in self.tasks if not _is_done(task)]
        return sorted(tasks, key=lambda task: -_size(task.source))

    def sweep(self) -> None:
        """Remove what killed workers had half written."""
        for folder in {path.parent for task in self.tasks for path in (task.result, task.receipt)}:
            with suppress(OSError):
                for scratch in folder.glob(f"{SCRATCH_PREFIX}*"):
                    shutil.rmtree(scratch, ignore_errors=True)

    def _task(self, file: Path, root: Path, suffix: str) -> Task:
        relative = file.relative_to(root)
        key = hashlib.sha256(os.fsencode(relative.as_posix())).hexdigest()[:32]
        result = self._folder / relative.with_name(_fitted(file.name, suffix, key))
        # A name that is not UTF-8 could not be written into a result.
        name = os.fsencode(relative.as_posix()).decode(errors="replace")
        return Task(name, file, result, self._folder / RECEIPTS / key)

    def _earlier_job(self) -> dict[str, Any] | None:
        """Its manifest, unless it failed before it had any result."""
        path = self._folder / MANIFEST
        if not path.exists():
            return None
        try:
            manifest = json.loads(path.read_bytes())
            _, suffix, _ = manifest["root"], manifest["suffix"], manifest["settings"]
        except (ValueError, KeyError, TypeError):
            raise JobError(f"{path} is damaged. Choose another folder.") from None
        results = (r for r in self._folder.rglob(f"*{suffix}") if r != path)
        return manifest if any(SCRATCH_PREFIX not in r.parent.name for r in results) else None

    def _check_apart(self, files: list[Path], folders: list[Path]) -> None:
        is_inside = any(self._folder.is_relative_to(folder) for folder in folders)
        if is_inside or any(file.is_relative_to(self._folder) for file in files):
            raise JobError(
                f"{self._folder} overlaps with the input, so results would be read as input. "
                "Choose a folder apart from it."
            )

    def _check_same(
        self, earlier: Mapping[str, Any], now: Mapping[str, Any], root: Path, files: list[Path]
    ) -> None:
        if changed := [name for name in now if earlier.get(name) != now[name]]:
            raise JobError(
                f"{self._folder} has results of a job that differs in: {', '.join(changed)}. "
                f"Resume that job as {MANIFEST} there describes it, or choose another folder."
            )
        if outside := next((file for file in files if not file.is_relative_to(root)), None):
            raise JobError(
                f"{self._folder} has the results for {root}, and {outside} is not in there. "
                "Choose another folder."
            )


def names_folder(output: str, sources: Sequence[str]) -> bool:
    """A folder that exists, a name with a slash at its end, or a bare name for several files."""
    if os.path.isdir(output) or output.endswith(("/", os.sep)):
        return True
    if is_stdout(output) or os.path.exists(output) or Path(output).suffix or STDIN in sources:
        return False
    return sum(1 for source in sources for _ in find_paths(source)) > 1


def fingerprint(folder: Path) -> str:
    """A hash of the content of a folder's files, wherever that folder is."""
    digest = hashlib.sha256()
    for path, _ in find_paths(folder):
        if "__pycache__" not in Path(path).parts:
            digest.update(Path(path).read_bytes())
    return digest.hexdigest()


def _fitted(name: str, suffix: str, key: str) -> str:
    """A name that leaves no room for the suffix is cut short, and `key` keeps it apart."""
    if len(os.fsencode(name + suffix)) <= _LONGEST_NAME:
        return name + suffix
    ending = f"~{key[:8]}{suffix}"
    return os.fsencode(name)[: _LONGEST_NAME - len(ending)].decode(errors="ignore") + ending


def _is_done(task: Task) -> bool:
    try:
        if not task.result.is_file():
            return False
        if task.receipt.exists():
            return matches_receipt(task.receipt, task.source)
        if not _is_newer(task.result, task.source):
            return False
    except OSError:
        return False  # Its attempt will report the fault.
    with suppress(OSError):
        write_receipt(task.receipt, task.source, task.name)
    return True


def _is_newer(result: Path, source: Path) -> bool:
    """For the results of releases that wrote no receipts. No copy can set back a `ctime`."""
    made, given = result.stat(), source.stat()
    return made.st_mtime >= given.st_mtime and made.st_ctime >= given.st_ctime


def _size(source: Path) -> int:
    try:
        return source.stat().st_size
    except OSError:
        return 0


def _absolute(path: str) -> Path:
    """Links are kept: a folder of links to files elsewhere is still one corpus."""
    return Path(os.path.abspath(path))
