"""The files of a treebank by their names, whether they lie in a folder or in a zip archive."""

import io
import os
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...errors import TreebankError
from ...trees import Tree
from ..io.ancillary import without_ancillary
from ..io.encodings import read_lines
from ..io.files import File, find_paths, natural_order, reporting_damage
from ..io.reading import TreebankReader, read_treebank


@dataclass(frozen=True)
class Folder:
    path: Path

    def has(self, name: str) -> bool:
        return (self.path / name).exists()

    def below(self, name: str) -> "Folder":
        """Its subfolder, if it has that."""
        return Folder(self.path / name) if self.has(name) else self

    def names(self) -> list[str]:
        start = len(os.path.join(self.path, ""))
        return [file[start:].replace(os.sep, "/") for file, _ in find_paths(self.path)]

    def text(self, name: str) -> str:
        return "\n".join(read_lines(self.path / name))

    def trees(self, names: Iterable[str]) -> Iterator[Tree]:
        return read_treebank(*(os.path.join(self.path, *name.split("/")) for name in names))


@dataclass(frozen=True)
class Archive:
    path: Path
    members: tuple[str, ...]
    prefix: str = ""

    @classmethod
    def open(cls, path: Path) -> "Archive":
        with reporting_damage(str(path)), zipfile.ZipFile(path) as archive:
            files = (name for name in archive.namelist() if not name.endswith("/"))
            return cls(path, tuple(without_ancillary(files, None)))

    def has(self, name: str) -> bool:
        return any(f"{member}/".startswith(f"{self.prefix}{name}/") for member in self.members)

    def below(self, name: str) -> "Archive":
        return replace(self, prefix=f"{self.prefix}{name}/") if self.has(name) else self

    def names(self) -> list[str]:
        found = (member for member in self.members if member.startswith(self.prefix))
        return sorted((member.removeprefix(self.prefix) for member in found), key=natural_order)

    def text(self, name: str) -> str:
        [(_, content)] = self._contents([name])
        return content.decode("utf-8-sig", "replace")

    def trees(self, names: Iterable[str]) -> Iterator[Tree]:
        for name, content in self._contents(names):
            stream: Any = io.BufferedReader(io.BytesIO(content))
            yield from TreebankReader().read_file(File(name, stream, is_member=False))

    def _contents(self, names: Iterable[str]) -> Iterator[tuple[str, bytes]]:
        with reporting_damage(str(self.path)), zipfile.ZipFile(self.path) as archive:
            for member in (self.prefix + name for name in names):
                try:
                    content = archive.read(member)
                except KeyError:
                    raise TreebankError(f"{self.path}: it has no file {member}") from None
                yield f"{self.path}/{member}", content


def members_of(path: Path, name: str) -> Folder | Archive:
    """The archive that `download` left there, if there is one."""
    for archive in (path, path / f"{name}.zip", path / name / f"{name}.zip"):
        if archive.suffix == ".zip" and archive.is_file():
            return Archive.open(archive)
    return Folder(path)
