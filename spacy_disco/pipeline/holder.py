"""Where a component's model comes from: training, a file, the setting `grammar`, or a starter."""

from dataclasses import replace
from pathlib import Path
from threading import RLock

from thinc.api import Model

from ..errors import ModelError
from ..grammars.grammar import Grammar
from ..parsing.settings import ParserSettings
from ..starter import TREEBANKS
from .model import ParserModel
from .settings import SearchConfig
from .starters import starter_model
from .storage import (
    MODEL_FILE,
    Stored,
    find_model_file,
    model_from_bytes,
    model_to_bytes,
    read_model,
    saved_config,
    write_model,
)


class ModelHolder:
    """Has the current `ParserModel`. A method's `network` is the config's, which gets the weights.

    The model is found on first use: a saved pipeline must open where the setting's path is gone.
    """

    def __init__(self, lang: str, grammar: str | None, config: SearchConfig) -> None:
        self.lang, self.config, self._grammar = lang, config, grammar
        self.current: ParserModel | None = None
        self._lock = RLock()

    @property
    def search(self) -> ParserSettings:
        return self.current.search if self.current else ParserSettings.of(self.config.values())

    def get(self, network: Model | None) -> ParserModel:
        with self._lock:
            if self.current is None and self._grammar is not None:
                stored = read_model(find_model_file(self._grammar), network)
                self._take(stored._replace(config=SearchConfig({}, {})))
            if self.current is None:
                self.current = replace(starter_model(self.lang), search=self.search)
            return self.current

    def start_with(self, grammar: Grammar) -> None:
        """All else that was learned depends on the grammar, and goes."""
        self.current = ParserModel(grammar, self.search)

    def to_bytes(self, network: Model | None, is_excluded: bool) -> bytes:
        return model_to_bytes(self._to_store(network, is_excluded), self.config)

    def to_disk(self, folder: Path, network: Model | None, is_excluded: bool) -> None:
        file = folder / MODEL_FILE
        if file.is_dir():
            raise ModelError(f"{file} is a folder. Save the pipeline somewhere else.")
        write_model(file, self._to_store(network, is_excluded), self.config)

    def from_bytes(self, data: bytes, network: Model | None) -> None:
        self._take_bare(model_from_bytes(data, "The disco_parser's data", network, self.config))

    def from_disk(self, folder: Path, network: Model | None) -> None:
        """Unless the user has named another grammar than the one that was saved there."""
        saved = saved_config(folder)
        if saved is None:
            self._take_bare(read_model(folder / MODEL_FILE, network, self.config))
        elif self._grammar in (None, saved.get("grammar")):
            self._take(read_model(folder / MODEL_FILE, network, self.config))

    def _to_store(self, network: Model | None, is_excluded: bool) -> ParserModel | None:
        """A starter is stored too, so that the trees stay the same after an upgrade."""
        exists = self.current or self._grammar is not None or self.lang in TREEBANKS
        return self.get(network) if exists and not is_excluded else None

    def _take_bare(self, stored: Stored) -> None:
        """No config came with it, so a setting that ours lacks was not taken back."""
        self._take(stored._replace(config=stored.config.within(self.config)))

    def _take(self, stored: Stored) -> None:
        search = self.config.applied_to(stored.search, stored.config)
        if stored.model is not None:
            self.current = replace(stored.model, search=search)
        elif self._grammar is None and self.lang in TREEBANKS:
            self.current = replace(self.get(None), search=search)
