"""The component's settings, and how its config spells those of the search."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from pydantic import Field, ValidationInfo, field_validator

from .._util.settings import Settings
from ..errors import SettingsError
from ..grammars.presets import DEFAULT_NETWORK_PRESET, DEFAULT_PRESET
from ..grammars.settings import GrammarSettings
from ..parsing.settings import ParserSettings

FACTORY = "disco_parser"
NAMED = ("objective", "threshold", "n_best", "max_length")
"""These settings of the search may stand in the config by their own names, or under `search`."""
_FILLED_IN = {"n_best": 1, "max_length": 200}
"""Up to model format 2, a config had these values where the user had set nothing."""


class ComponentSettings(Settings):
    grammar: str | None = None
    scheme: Literal["auto", "universal"] = "auto"
    tags: Literal["auto", "doc", "lexicon"] = "auto"
    dependencies: Literal["auto", "ignore"] = "auto"
    n_threads: int = Field(1, ge=1)
    set_heads: bool = False
    set_tags: bool = False
    constraints: str | None = None
    benepar_names: bool = True
    continuous: bool = False
    bfloat16: bool = False

    @field_validator("scheme")
    @classmethod
    def _needs_no_grammar(cls, scheme: str, info: ValidationInfo) -> str:
        if scheme == "universal" and info.data.get("grammar") is not None:
            raise ValueError("it projects the dependencies, and would leave the `grammar` unused")
        return scheme

    @field_validator("dependencies")
    @classmethod
    def _feed_the_projection(cls, dependencies: str, info: ValidationInfo) -> str:
        if dependencies == "ignore" and info.data.get("scheme") == "universal":
            raise ValueError("the scheme universal makes its phrases from them")
        return dependencies


class SearchConfig(NamedTuple):
    """What a config says of the search. The settings themselves live in the model."""

    named: dict[str, Any]
    search: dict[str, Any]

    @classmethod
    def of(cls, config: Mapping[str, Any]) -> "SearchConfig":
        named = {key: config[key] for key in NAMED if config.get(key) is not None}
        return cls(named, dict(config.get("search") or {}))

    def values(self) -> dict[str, Any]:
        """Where a setting stands twice, the one by name counts."""
        chosen = {key: value for key, value in self.named.items() if value != _FILLED_IN.get(key)}
        return self.named | self.search | chosen

    def values_in(self, model_format: int) -> dict[str, Any]:
        """As the release that wrote this format read them."""
        if model_format > 2:
            return self.values()
        named = dict(self.named)
        if named.get("max_length") == _FILLED_IN["max_length"]:
            del named["max_length"]
        return named | self.search

    def within(self, other: "SearchConfig") -> "SearchConfig":
        """Without the settings on which the other is silent."""
        keys = other.values().keys()
        return SearchConfig(*({key: each[key] for key in each.keys() & keys} for each in self))

    def applied_to(self, settings: ParserSettings, saved: "SearchConfig") -> ParserSettings:
        """A stored model's `settings`, with what has changed since its config was `saved`.

        spaCy merges a user's overrides into the config, so only this tells which word came later.
        """
        values, current = settings.model_dump(exclude_unset=True), self.values()
        for before, now in ((saved.search, self.search), (saved.named, self.named)):
            for key in before.keys() - now.keys():
                values.pop(key, None)
                if key in current:
                    values[key] = current[key]
        for before, now in ((saved.search, self.search), (saved.named, self.named)):
            values |= {key: value for key, value in now.items() if before.get(key) != value}
        for key in (
            self.search.keys() & self.named.keys() - saved.search.keys() - saved.named.keys()
        ):
            values[key] = current[key]
        return ParserSettings.of(values)


def grammar_settings(
    preset: str | None, settings: Mapping[str, Any] | None, has_network: bool
) -> GrammarSettings:
    """From the arguments of `initialize`."""
    default = DEFAULT_NETWORK_PRESET if has_network else DEFAULT_PRESET
    wanted = GrammarSettings.of({"preset": preset or default, **(settings or {})})
    if wanted.parts.has_network and not has_network:
        raise SettingsError(
            f"The preset {wanted.preset} needs a `model`, as in training/{wanted.preset}.cfg."
        )
    return wanted


SETTABLE = [*ComponentSettings.model_fields, *ParserSettings.model_fields]
SETTABLE.remove("grammar")  # A command trains one, or loads it with its pipeline.


def component_config(values: Mapping[str, Any]) -> dict[str, Any]:
    """Check the settings, and put those that the config does not name under `search`."""
    own = {key: value for key, value in values.items() if key in ComponentSettings.model_fields}
    search = {key: value for key, value in values.items() if key not in own}
    config = ComponentSettings.of(own).model_dump(exclude_unset=True)
    for key, value in ParserSettings.of(search).model_dump(exclude_unset=True).items():
        (config if key in NAMED else config.setdefault("search", {}))[key] = value
    return config
