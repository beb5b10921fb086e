"""Fetching a free treebank, as one archive that is checked before it replaces any other."""

import errno
import logging
import tempfile
import zipfile
from collections.abc import Iterable
from fnmatch import fnmatchcase
from pathlib import Path

from ..._util.atomic import atomic_file
from ..._util.git import NoSuchCommit, PartialClone
from ..._util.progress import Progress, silent
from ...errors import DownloadError, SettingsError, TreebankError
from .known import KNOWN, Origin
from .splits import is_left_out, standard_split

logger = logging.getLogger(__name__)


def origin_of(name: str) -> Origin:
    if name in KNOWN and (origin := KNOWN[name].origin):
        return origin
    free = ", ".join(key for key, known in KNOWN.items() if known.origin)
    problem = "needs a licence of its own" if name in KNOWN else "is unknown"
    raise SettingsError(f"The treebank {name!r} {problem}. These can be downloaded: {free}.")


def download(
    name: str,
    folder: Path,
    repo: str | None = None,
    commit: str | None = None,
    progress: Progress = silent,
) -> int:
    """Write `folder/NAME.zip`, and return the number of its trees. Nothing else there changes.

    A `commit` other than the pinned one may have another number of trees, which only warns.
    """
    origin = origin_of(name)
    try:
        with (
            atomic_file(folder / f"{name}.zip") as archive,
            tempfile.TemporaryDirectory(dir=archive.parent, ignore_cleanup_errors=True) as scratch,
        ):
            clone = PartialClone(Path(scratch), repo or origin.repo, progress)
            found = _fetch(clone, commit or origin.commit, may_differ=bool(repo and not commit))
            files = _wanted(clone, found, origin)
            if not files:
                raise DownloadError(f"{repo or origin.repo} does not have the files of {name}.")
            about = f"{origin.credit}\nLicence: {origin.licence}\n{repo or origin.repo} {found}\n"
            _pack(archive, clone.contents(files), about)
            return _count(name, archive, origin, progress, is_pinned=commit is None)
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT):
            raise
        raise DownloadError(
            f"The disk is full, so {name} could not be saved in {folder}. Nothing there has "
            "changed. Free some space, or choose another place with --output."
        ) from None


def _fetch(clone: PartialClone, revision: str, may_differ: bool) -> str:
    try:
        return clone.fetch(revision)
    except NoSuchCommit:
        if not may_differ:
            raise
    logger.warning("The repository lacks the commit %s, so its latest is taken.", revision[:10])
    return clone.fetch("HEAD")


def _wanted(clone: PartialClone, commit: str, origin: Origin) -> dict[str, str]:
    tops = [each.rpartition("/")[0] or each for each in origin.files]
    return {
        path: blob
        for path, blob in clone.files(commit, tops).items()
        if any(fnmatchcase(path, pattern) for pattern in origin.files)
        and not any(map(is_left_out, path.split("/")[1:2]))
    }


def _pack(path: Path, files: Iterable[tuple[str, bytes]], about: str) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("README.txt", about)
        for name, content in files:
            archive.writestr(name, content)


def _count(name: str, archive: Path, origin: Origin, progress: Progress, is_pinned: bool) -> int:
    sizes = dict.fromkeys(origin.sizes, 0)
    try:
        for part in sizes:
            for _ in standard_split(name, archive, part):
                sizes[part] += 1
                progress("Checking trees", sum(sizes.values()), sum(origin.sizes.values()))
    except TreebankError as error:
        cause = str(error).replace(str(archive), archive.name)
        raise DownloadError(f"The copy of {name} is not whole, and was not kept: {cause}") from None
    if sizes != origin.sizes:
        found, expected = (
            ", ".join(f"{n:,} {part}" for part, n in each.items()) for each in (sizes, origin.sizes)
        )
        problem = f"The copy of {name} has {found} trees, in place of {expected}."
        if is_pinned:
            raise DownloadError(f"{problem} It was not kept. To accept it, give --commit.")
        logger.warning("%s Its scores will differ from published ones.", problem)
    return sum(sizes.values())
