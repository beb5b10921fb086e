"""The treebank that the variables of project.yml stand for, and where its model goes."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .. import starter
from ..errors import ModelError, SettingsError
from ..treebanks.corpora.known import ASSETS, KNOWN, LocalCopy, has_files, local_copy
from ..treebanks.corpora.splits import split_by_place
from ..treebanks.io.reading import TreebankReader
from ..trees import Tree
from .corpora import read_source


@dataclass(frozen=True)
class Treebank(LocalCopy):
    """It may also be a starter or the user's own, which have no standard split."""

    @property
    def model(self) -> Path:
        return Path("training", self.name, "model-best")

    def trained_model(self) -> Path:
        if not self.model.is_dir():
            raise ModelError(
                f"{self.model} does not exist. Run `spacy project run train` with the same --vars."
            )
        return self.model

    def trees(self, part: str) -> Iterator[Tree]:
        if self.name in KNOWN:
            return super().trees(part)
        return split_by_place(read_source(self.path, TreebankReader()), part)


def find_treebank(name: str, path: str, lang: str) -> Treebank:
    """For the name `auto`, it is the one at `path`, else the best in assets, else the starter."""
    if name == "auto":
        present = (key for key, known in KNOWN.items() if has_files(ASSETS / known.folder))
        name = "custom" if path else next(present, "starter")
    if name in KNOWN:
        return Treebank(**vars(local_copy(name, Path(path) if path else None)))
    if path:
        return Treebank(name, lang, Path(path).expanduser())
    if name != "starter":
        raise SettingsError(
            f"There is no treebank {name!r}. Choose from: auto, starter, {', '.join(KNOWN)}. "
            "For one of your own, add --vars.path and --vars.lang."
        )
    if lang not in starter.TREEBANKS:
        choices = ", ".join(starter.TREEBANKS)
        raise SettingsError(f"There is no starter for {lang!r}. Choose from: {choices}.")
    return Treebank(name, lang, starter.TREEBANKS[lang])
