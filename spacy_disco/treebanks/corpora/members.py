"""The files of a treebank by their names, whether they lie in a folder or in a zip archive."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from ...trees import Tree
from ..io.encodings import read_blocks
from ..io.files import File, find_paths, list_zip, open_files, open_in_zip
from ..io.reading import TreebankReader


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

    def open(self, names: Iterable[str]) -> Iterator[File]:
        for name in names:
            yield from open_files(os.path.join(self.path, *name.split("/")))

    def text(self, name: str) -> str:
        return "".join(block for file in self.open([name]) for block in read_blocks(file))

    def trees(self, names: Iterable[str]) -> Iterator[Tree]:
        reader = TreebankReader()
        for file in self.open(names):
            yield from reader.read_file(file)


@dataclass(frozen=True)
class ZippedFolder(Folder):
    """The folder `prefix` in the zip archive at `path`."""

    members: list[str]
    prefix: str = ""

    def has(self, name: str) -> bool:
        return any(f"{member}/".startswith(f"{name}/") for member in self.names())

    def below(self, name: str) -> Folder:
        return replace(self, prefix=f"{self.prefix}{name}/") if self.has(name) else self

    def names(self) -> list[str]:
        found = (member for member in self.members if member.startswith(self.prefix))
        return [member.removeprefix(self.prefix) for member in found]

    def open(self, names: Iterable[str]) -> Iterator[File]:
        return open_in_zip(self.path, (self.prefix + name for name in names))


def members_of(path: Path, name: str) -> Folder:
    """The archive that `download` left there, if there is one."""
    for archive in (path, path / f"{name}.zip", path / name / f"{name}.zip"):
        if archive.suffix == ".zip" and archive.is_file():
            return ZippedFolder(archive, list_zip(archive))
    return Folder(path)
