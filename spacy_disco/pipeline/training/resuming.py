"""The file from which `train --resume` goes on. It lies beside the output until the run ends."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from thinc.api import Model, Optimizer

from ..._util.atomic import atomic_file, recover_folder
from ...errors import ModelError, SettingsError
from ...grammars.storage.container import sealed_pieces, unseal
from ...scorers.network.snapshot import restore_snapshot, take_snapshot
from ...trees import Tree

_AFRESH = "leave out --resume to train from the start"


class Checkpoint:
    """The state of a network's training after its last finished epoch.

    The grammar is not in it. It is quick to learn again, and comes out the same.
    """

    def __init__(self, output: Path) -> None:
        self._output = output.resolve()
        self.file = self._output.parent / f"{self._output.name}.disco-checkpoint"
        self.epoch = 0
        """How many are finished."""
        self.best = 0.0
        """The F1 of the pipeline in the output folder."""
        self._run: dict[str, Any] = {}
        self._snapshot: dict[str, Any] | None = None

    def describe(self, settings: Mapping[str, Any], data: Mapping[str, Iterable[Tree]]) -> None:
        """Say what decides the model, all of which a resumed run must have in common with it."""
        run = {
            "release": version("spacy-disco"),
            "settings": dict(settings),
            "data": {name: _digest(trees) for name, trees in data.items()},
        }
        self._run = json.loads(json.dumps(run))  # As it will be read back.

    def resume(self) -> None:
        """Read the file. A run that was stopped in its first epoch has none, and starts again."""
        recover_folder(self._output)
        has_output = (self._output / "config.cfg").is_file()
        if not self.file.is_file():
            if has_output:
                raise SettingsError(
                    f"There is nothing to resume: {self.file} does not exist, so the run that made "
                    f"{self._output} has probably finished. To replace it, {_AFRESH}."
                )
            return
        if not has_output:
            raise ModelError(
                f"{self._output} is missing, and had the best epoch so far. "
                f"Put it back, or {_AFRESH}."
            )
        try:
            content = unseal(self.file.read_bytes(), str(self.file))
            difference = _difference(content["run"], self._run)
            self.epoch, self.best = content["epoch"], content["best"]
            self._snapshot = content["snapshot"]
        except (ModelError, LookupError):
            raise ModelError(f"{self.file} is damaged, so {_AFRESH}.") from None
        if difference:
            raise SettingsError(
                f"The run in {self.file} cannot be resumed: {difference}. "
                f"Repeat it as it was, or {_AFRESH}."
            )

    def restore(self, model: Model, optimizer: Optimizer) -> None:
        """Bring a fresh model and optimizer to where the resumed run was, if there is one."""
        snapshot, self._snapshot = self._snapshot, None
        if snapshot is None:
            return
        try:
            restore_snapshot(model, optimizer, snapshot)
        except (ValueError, LookupError) as error:
            raise ModelError(
                f"The run in {self.file} cannot be resumed: {error}. So {_AFRESH}."
            ) from None

    def save(self, epoch: int, model: Model, optimizer: Optimizer) -> None:
        content = {"run": self._run, "epoch": epoch, "best": self.best}
        pieces = sealed_pieces(content | {"snapshot": take_snapshot(model, optimizer)})
        with atomic_file(self.file) as temporary, temporary.open("wb") as stream:
            stream.writelines(pieces)
        self.epoch = epoch

    def remove(self) -> None:
        self.file.unlink(missing_ok=True)


def _digest(trees: Iterable[Tree]) -> dict[str, Any]:
    """Of what the trees say, and not of where they were read."""
    digest, count = hashlib.sha256(), 0
    for tree in trees:
        content = tree.to_dict()
        digest.update(json.dumps([content["tokens"], content["constituents"]]).encode())
        count += 1
    return {"count": count, "digest": digest.hexdigest()}


def _difference(old: Mapping[str, Any], new: Mapping[str, Any]) -> str | None:
    if old["release"] != new["release"]:
        return f"it was made by spacy-disco {old['release']}, and this is {new['release']}"
    for name in old["settings"] | new["settings"]:
        before, now = old["settings"].get(name), new["settings"].get(name)
        if before != now:
            return f"its {name} was {json.dumps(before)}, and is now {json.dumps(now)}"
    for name in old["data"] | new["data"]:
        before, now = old["data"].get(name, _digest([])), new["data"].get(name, _digest([]))
        if before["count"] != now["count"]:
            return f"it had {before['count']} {name} trees, and now has {now['count']}"
        if before != now:
            return f"its {name} trees were others, or in another order"
    return None
