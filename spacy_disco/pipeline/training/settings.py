"""All that decides a training run, sorted by kind and checked before any tree is read."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from ..._util.settings import Settings, require_known
from ...errors import SettingsError
from ...grammars.settings import GrammarSettings
from ...scorers.network.architectures import BILSTM_SETTINGS, TRANSFORMER_SETTINGS, Architecture
from ...treebanks.schemes.head_files import read_head_rules
from ..settings import SETTABLE, component_config
from .schedule import Schedule

S = TypeVar("S", bound=Settings)

_OF_NETWORKS = [*Architecture.model_fields, *Schedule.model_fields]
TRAINING_NAMES = list(dict.fromkeys([*GrammarSettings.model_fields, *_OF_NETWORKS, *SETTABLE]))


@dataclass(frozen=True)
class TrainingSettings:
    grammar: GrammarSettings
    architecture: Architecture
    schedule: Schedule | None
    """For a network."""
    max_words: int | None
    """The words of all epochs together, unless the user has chosen their number."""
    config: Mapping[str, Any]
    """That of the component."""

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "TrainingSettings":
        for name in given:
            require_known(name, TRAINING_NAMES)
        values = dict(given)
        grammar = _take(GrammarSettings, values)
        if grammar.head_rules is not None:
            read_head_rules(grammar.head_rules)
        _check_network_settings(values, grammar)
        max_words = None if "epochs" in values else grammar.parts.max_words
        values = {**grammar.parts.network_defaults, **values}
        architecture, schedule = _take(Architecture, values), _take(Schedule, values)
        config = component_config(values)
        grammar.warn_of_unused()
        if not grammar.parts.has_network:
            return cls(grammar, architecture, None, max_words, config)
        config["model"] = architecture.config()
        return cls(grammar, architecture, schedule, max_words, config)

    def by_name(self) -> dict[str, Any]:
        """Each under the name that the user knows, with the defaults filled in."""
        values = self.grammar.model_dump(mode="json") | self.architecture.model_dump()
        if self.schedule is not None:
            values |= self.schedule.model_dump()
        values["limit on the words of all epochs"] = self.max_words
        values |= {key: self.config[key] for key in self.config.keys() - {"model", "search"}}
        return values | self.config.get("search", {})


def _take(kind: type[S], values: dict[str, Any]) -> S:
    return kind.of({key: values.pop(key) for key in kind.model_fields if key in values})


def _check_network_settings(values: Mapping[str, Any], settings: GrammarSettings) -> None:
    encoder = settings.parts.encoder
    for name in sorted(values.keys() & _OF_NETWORKS):
        if name in TRANSFORMER_SETTINGS and encoder != "transformer":
            raise SettingsError(f"The setting {name} is only for the preset transformer.")
        if name in BILSTM_SETTINGS and encoder != "bilstm":
            raise SettingsError(f"The setting {name} is only for the preset neural.")
        if encoder is None:
            raise SettingsError(f"The setting {name} is only for the preset neural or transformer.")
    if "encoder" in values and not values["encoder"]:
        raise SettingsError(
            "The preset transformer needs an encoder: a model's name on huggingface.co, or its "
            f"folder. Leave the setting out to get {settings.parts.network_defaults['encoder']}."
        )
