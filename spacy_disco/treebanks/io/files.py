"""From what a user names (a file, folder, glob, archive or `-`) to streams of bytes.

Compression and archives are recognized by their content, never by their extension.
"""

import bz2
import glob
import gzip
import io
import logging
import lzma
import os
import re
import shutil
import sys
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, NamedTuple

from ...errors import TreebankError
from ...starter import TREEBANKS
from .ancillary import without_ancillary

Source = str | os.PathLike[str]

STDIN = "-"
BLOCK_SIZE = 1 << 16
MAX_NESTING = 4

_DECOMPRESSORS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b\x08": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7z": lzma.open,
}
_DAMAGE = (EOFError, OSError, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile, zlib.error)
_STARTERS = {f"starter:{lang}": path for lang, path in TREEBANKS.items()}
_DIGITS = re.compile(r"([0-9]+)")

logger = logging.getLogger(__name__)


class File(NamedTuple):
    """An open file, which stays open until the next one is asked for."""

    name: str
    stream: io.BufferedReader
    is_member: bool
    """Whether it was found in a folder or archive, so that it may be something unrelated."""


def open_files(source: Source, *, tell: bool = True) -> Iterator[File]:
    """Open each file that `source` stands for, in natural order. See `find_paths` for `tell`."""
    if os.fspath(source) == STDIN:
        yield from _unpack(File("<stdin>", _buffered(sys.stdin.buffer), is_member=False), tell)
        return
    for path, is_member in find_paths(source, tell=tell):
        with open(path, "rb", buffering=BLOCK_SIZE) as stream:
            yield from _unpack(File(path, _buffered(stream), is_member), tell)


def list_zip(path: Path) -> list[str]:
    """The names of the files in a zip archive that hold data, in natural order."""
    with reporting_damage(str(path)), zipfile.ZipFile(path) as archive:
        return _zip_names(archive, None)


def open_in_zip(path: Path, names: Iterable[str]) -> Iterator[File]:
    """Open only these files of a zip archive."""
    with reporting_damage(str(path)), zipfile.ZipFile(path) as archive:
        for name in names:
            with _open_member(archive, name) as member:
                content = io.BytesIO(member.read())
            yield File(f"{path}/{name}", _buffered(content), is_member=False)


def find_paths(source: Source, *, tell: bool = False) -> Iterator[tuple[str, bool]]:
    """The paths under a file, folder or glob, each with whether it was found in a folder.

    Licences and readmes are passed over, and with `tell` a warning names them.
    """
    name = os.fspath(_STARTERS.get(os.fspath(source), source))
    matches = [name] if os.path.exists(name) else glob.glob(name, recursive=True)
    if not matches:
        raise TreebankError(f"{name}: no such file or folder")
    last_folder = None
    for match in sorted(matches, key=natural_order):
        if last_folder and match.startswith(last_folder):
            continue  # `**` matches a folder and also what is in it.
        if os.path.isdir(match):
            last_folder = os.path.join(match, "")
            paths = _data_files(_walk(last_folder), match if tell else None)
            yield from ((last_folder + path, True) for path in paths)
        elif match == name or without_ancillary([os.path.basename(match)], name if tell else None):
            yield match, False


def find_docbins(source: Source, format: str | None = None, may_mix: bool = False) -> list[Path]:
    """The `.spacy` corpora under a source; none if it has a treebank in another format."""
    if os.fspath(source) == STDIN and format == "spacy":
        raise TreebankError("a .spacy corpus cannot be read from standard input; name the file")
    if format == "discbracket-functions":  # It leaves files of other formats as they are.
        format = None
    if os.fspath(source) == STDIN or format not in (None, "spacy"):
        return []
    paths = [path for path, _ in find_paths(source)]
    corpora = [Path(path) for path in paths if format or path.endswith(".spacy")]
    if 0 < len(corpora) < len(paths):
        mixed = f"{source}: holds both .spacy corpora and other files"
        if not may_mix:
            raise TreebankError(f"{mixed}; choose with a glob")
        logger.warning("%s; only the corpora are read", mixed)
    return corpora


def natural_order(path: str) -> list[list[str | int]]:
    """A sort key that puts `2.xml` before `10.xml`."""
    return [
        [int(piece) if place % 2 else piece for place, piece in enumerate(_DIGITS.split(part))]
        for part in path.replace(os.sep, "/").split("/")
    ]


@contextmanager
def reporting_damage(name: str) -> Iterator[None]:
    """Name the file in what a decompressor raises."""
    try:
        yield
    except _DAMAGE as error:
        raise TreebankError(f"{name}: cannot be read to its end ({error})") from None


def _walk(folder: str) -> Iterator[str]:
    """The files under a folder, relative to it. Links are followed, but to each folder once."""

    def fail(error: OSError) -> None:
        raise error

    seen = set()
    for parent, folders, names in os.walk(folder, onerror=fail, followlinks=True):
        if (real := os.path.realpath(parent)) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        prefix = os.path.join(parent[len(folder) :], "")
        yield from (prefix + name for name in names)


def _data_files(paths: Iterable[str], place: str | None) -> list[str]:
    return sorted(without_ancillary(paths, place), key=natural_order)


def _unpack(file: File, tell: bool, nesting: int = 0) -> Iterator[File]:
    """The file itself, or the plain files inside it."""
    with reporting_damage(file.name):
        start = file.stream.peek(512)
    if nesting > MAX_NESTING:
        raise TreebankError(f"{file.name}: archives are nested too deeply; unpack it first")
    if decompress := _DECOMPRESSORS.get(start[:3]):
        with _buffered(decompress(file.stream)) as stream:
            yield from _unpack(file._replace(stream=stream), tell, nesting + 1)
    elif (is_zip := start.startswith(b"PK\x03\x04")) or start[257:262] == b"ustar":
        # Members are read in natural order, which needs a file to seek in.
        with reporting_damage(file.name), tempfile.TemporaryFile() as copy:
            shutil.copyfileobj(file.stream, copy)
            copy.seek(0)
            members = _zip_members if is_zip else _tar_members
            for name, member in members(copy, file.name if tell else None):
                with _buffered(member) as stream:
                    yield from _unpack(File(f"{file.name}/{name}", stream, True), tell, nesting + 1)
    else:
        yield file


def _zip_members(stream: IO[bytes], place: str | None) -> Iterator[tuple[str, IO[bytes]]]:
    with zipfile.ZipFile(stream) as archive:
        for name in _zip_names(archive, place):
            yield name, _open_member(archive, name)


def _zip_names(archive: zipfile.ZipFile, place: str | None) -> list[str]:
    return _data_files((name for name in archive.namelist() if not name.endswith("/")), place)


def _open_member(archive: zipfile.ZipFile, name: str) -> IO[bytes]:
    try:
        return archive.open(name)
    except KeyError:
        raise TreebankError(f"{archive.filename}: it has no file {name}") from None
    except RuntimeError as error:  # A password, or an unknown compression method.
        raise zipfile.BadZipFile(f"{name} is encrypted or packed oddly") from error


def _tar_members(stream: IO[bytes], place: str | None) -> Iterator[tuple[str, IO[bytes]]]:
    with tarfile.open(fileobj=stream, mode="r:") as archive:
        members = {member.name: member for member in archive if member.isfile() or member.islnk()}
        for name in _data_files(members, place):
            if member := archive.extractfile(members[name]):
                yield name.removeprefix("./"), member


def _buffered(stream: Any) -> io.BufferedReader:
    """A stream that can `peek`, which not every binary stream does."""
    if isinstance(stream, io.BufferedReader):
        return stream
    return io.BufferedReader(stream, BLOCK_SIZE)
