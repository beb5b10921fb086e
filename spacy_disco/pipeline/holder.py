"""Where a component's model comes from: training, a file, the setting `grammar`, or a starter."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from threading import RLock

from thinc.api import Model

from ..errors import ModelError
from ..grammars.grammar import Grammar
from ..parsing.settings import ParserSettings
from ..scorers.network.adapter import NetworkScorer
from ..scorers.network.scorer import spines_of
from ..starter import TREEBANKS
from .inputs.upstream import Upstream
from .model import ParserModel
from .schemes import with_scheme_of
from .settings import ComponentSettings, SearchConfig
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

_FEW_WORDS, _SHARE_ON_FEW_WORDS = 200_000, 0.6
"""On a small treebank the grammar falls further behind a network, and so counts for less."""


class ModelHolder:
    """Has the current `ParserModel`. A method's `network` is the config's, which gets the weights.

    The model is found on first use: a saved pipeline must open where the setting's path is gone.
    """

    def __init__(self, lang: str, settings: ComponentSettings, config: SearchConfig) -> None:
        self.lang, self.config, self._settings = lang, config, settings
        self._grammar = settings.grammar
        self._has_starter = lang in TREEBANKS and settings.scheme == "auto"
        self.current: ParserModel | None = None
        self._lock = RLock()

    @property
    def search(self) -> ParserSettings:
        return self.current.search if self.current else ParserSettings.of(self.config.values())

    def projects(self, network: Model | None) -> bool:
        """Whether the trees come from the dependencies alone, by choice or for want of a model."""
        has_model = self.current or self._grammar is not None or network is not None
        return self._settings.scheme == "universal" or not (has_model or self._has_starter)

    def meet(self, upstream: Upstream, network: Model | None) -> None:
        """Learn the scheme of a trained dependency parser, if it is a new one."""
        awaits_training = network is not None and self._grammar is None
        is_wanted = self._settings.dependencies == "auto" and not self.projects(network)
        if upstream.relations and is_wanted and not awaits_training:
            with suppress(ModelError):  # The grammar may still come, from a file or from training.
                self.current = with_scheme_of(upstream, self.get(network), self.lang)

    def get(self, network: Model | None) -> ParserModel:
        with self._lock:
            if self.current is None and self._grammar is not None:
                stored = read_model(find_model_file(self._grammar), network)
                self._take(stored._replace(config=SearchConfig({}, {})))
            if self.current is None and self._settings.scheme == "universal":
                raise ModelError("With scheme='universal', disco_parser has no grammar.")
            if self.current is None:
                self.current = replace(starter_model(self.lang), search=self.search)
            return self.current

    def start_with(self, grammar: Grammar) -> None:
        """All else that was learned depends on the grammar, and goes."""
        self.current = ParserModel(grammar, self.search)

    def add_network(self, model: ParserModel, network: NetworkScorer, n_words: int) -> None:
        """`n_words` is the size of the treebank that both it and the grammar learn from."""
        search = model.search
        if n_words < _FEW_WORDS and spines_of(network.model):
            chosen = search.model_dump(exclude_unset=True)
            search = ParserSettings.of({"scorer_share": _SHARE_ON_FEW_WORDS} | chosen)
        self.current = replace(model, network=network, search=search)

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
        exists = self.current or self._grammar is not None or self._has_starter
        return self.get(network) if exists and not is_excluded else None

    def _take_bare(self, stored: Stored) -> None:
        """No config came with it, so a setting that ours lacks was not taken back."""
        self._take(stored._replace(config=stored.config.within(self.config)))

    def _take(self, stored: Stored) -> None:
        search = self.config.applied_to(stored.search, stored.config)
        if stored.model is not None:
            self.current = replace(stored.model, search=search)
        elif self._grammar is None and self._has_starter:
            self.current = replace(self.get(None), search=search)
