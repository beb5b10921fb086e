"""Taking some files of one commit from a git repository, and nothing else of it.

The clone is shallow and partial, and is never checked out. So no LFS content is fetched, and no
file name has to be one that this system can hold.
"""

import errno
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from ..errors import DownloadError
from .progress import Progress

_FETCH = ("fetch", "--progress", "--no-tags", "--filter=blob:none", "origin")
_STEP = re.compile(r"([A-Z][a-z]+ [a-z]+): +[0-9]+% \(([0-9]+)/([0-9]+)\)")
_NO_SUCH_COMMIT = ("not our ref", "find remote ref", "unadvertised object", "no such remote ref")
_OTHER_HASH = "mismatched algorithms"
# They point into the user's own repository, as they do in a hook.
_OF_ANOTHER_REPOSITORY = (
    "GIT_ALTERNATE_OBJECT_DIRECTORIES",
    "GIT_COMMON_DIR",
    "GIT_CONFIG",
    "GIT_DIR",
    "GIT_GRAFT_FILE",
    "GIT_INDEX_FILE",
    "GIT_NAMESPACE",
    "GIT_OBJECT_DIRECTORY",
    "GIT_QUARANTINE_PATH",
    "GIT_SHALLOW_FILE",
    "GIT_WORK_TREE",
)
# They change what a path on the command line stands for.
_OF_PATHS = ("GIT_GLOB_PATHSPECS", "GIT_ICASE_PATHSPECS")
_STALLED = ("-c", "http.lowSpeedLimit=1", "-c", "http.lowSpeedTime=60")


class NoSuchCommit(DownloadError):
    pass


class PartialClone:
    def __init__(self, folder: Path, repo: str, progress: Progress) -> None:
        if shutil.which("git") is None:
            raise DownloadError(
                "Downloading needs git, which is not installed. Get it from https://git-scm.com, "
                f"or fetch {repo} in another way."
            )
        self._folder, self._repo, self._progress = folder, repo, progress
        self._start("sha1")

    def fetch(self, revision: str) -> str:
        """Get the folders' listings of a commit, a tag or a branch. Returns the commit."""
        try:
            self._git(*_FETCH, "--depth=1", "--", revision)
        except DownloadError as error:
            if _OTHER_HASH not in str(error):
                raise
            shutil.rmtree(self._folder)
            self._start("sha256")
            self._git(*_FETCH, "--depth=1", "--", revision)
        return self._git("rev-parse", "FETCH_HEAD^{commit}").decode().strip()

    def files(self, commit: str, paths: Iterable[str]) -> dict[str, str]:
        """The name and the hash of each file at or under these paths."""
        rows = self._git("ls-tree", "-r", "-z", commit, "--", *paths).decode(errors="replace")
        entries = (row.split(maxsplit=3) for row in rows.split("\0") if row)
        return {name: blob for mode, _, blob, name in entries if mode.startswith("100")}

    def contents(self, files: Mapping[str, str]) -> Iterator[tuple[str, bytes]]:
        hashes = "".join(f"{blob}\n" for blob in files.values())
        # Or git would ask for each by itself.
        self._git("-c", "fetch.negotiationAlgorithm=noop", *_FETCH, "--stdin", given=hashes)
        output, start = self._git("cat-file", "--batch", given=hashes), 0
        for name in files:
            body = output.index(b"\n", start) + 1
            if not (size := output[start:body].split()[-1]).isdigit():
                raise DownloadError(f"{self._repo} did not send {name}. Try again.")
            yield name, output[body : body + int(size)]
            start = body + int(size) + 1

    def _start(self, hash_name: str) -> None:
        """A clone must have the hash function of its origin, whatever the user's default is."""
        self._hash_name = hash_name
        self._git("init", "--quiet", "--bare")
        address = Path(self._repo).resolve().as_uri() if os.path.exists(self._repo) else self._repo
        self._git("remote", "add", "--", "origin", address)

    def _environment(self) -> dict[str, str]:
        environment = dict(os.environ)
        for name in (*_OF_ANOTHER_REPOSITORY, *_OF_PATHS):
            environment.pop(name, None)
        own = {"GIT_DEFAULT_HASH": self._hash_name, "GIT_TERMINAL_PROMPT": "0", "LC_ALL": "C"}
        return environment | own

    def _git(self, *arguments: str, given: str = "") -> bytes:
        command = ["git", *_STALLED, f"--git-dir={self._folder}", *arguments]
        with tempfile.TemporaryFile() as stdin, tempfile.TemporaryFile() as stdout:
            stdin.write(given.encode())
            stdin.seek(0)
            with subprocess.Popen(
                command,
                stdin=stdin,
                stdout=stdout,
                stderr=subprocess.PIPE,
                env=self._environment(),
                encoding="utf-8",
                errors="replace",
            ) as process:
                try:
                    lines = process.stderr or ()
                    messages = [line.strip() for line in lines if not self._shows(line)]
                except BaseException:
                    process.terminate()  # Or we would wait for the rest of the download.
                    raise
            if process.returncode:
                raise self._error(" ".join(filter(None, messages)))
            stdout.seek(0)
            return stdout.read()

    def _shows(self, line: str) -> bool:
        if step := _STEP.search(line):
            self._progress(step[1], int(step[2]), int(step[3]))
        return step is not None

    def _error(self, message: str) -> Exception:
        if "No space left" in message or "quota exceeded" in message:
            return OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        if any(sign in message for sign in _NO_SUCH_COMMIT):
            return NoSuchCommit(
                f"{self._repo} has no such commit. Give a hash in full. git says: {message}"
            )
        return DownloadError(
            f"Could not fetch {self._repo}. Check your network and the address, and try again. "
            f"git says: {message}"
        )
