"""The component's own settings, and how the command line spells them."""

import json
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from pydantic import Field
from spacy.language import Language

from .._util.settings import Settings
from ..errors import SettingsError
from ..parsing.settings import ParserSettings

FACTORY = "disco_parser"


class ComponentSettings(Settings):
    grammar: str | None = None
    tags: Literal["auto", "doc", "lexicon"] = "auto"
    dependencies: Literal["auto", "ignore"] = "auto"
    n_threads: int = Field(1, ge=1)
    set_heads: bool = False
    set_tags: bool = False
    constraints: str | None = None
    benepar_names: bool = True


def parse_assignments(assignments: Iterable[str], also: Iterable[str] = ()) -> dict[str, Any]:
    """Read `KEY=VALUE` pairs. A value is JSON if it can be, and else a string."""
    known = [*also, *ComponentSettings.model_fields, *ParserSettings.model_fields]
    known.remove("grammar")  # A command trains one, or loads it with its pipeline.
    values = {}
    for assignment in assignments:
        key, equals, text = assignment.partition("=")
        if not equals:
            raise SettingsError(f"A setting is written KEY=VALUE, not {assignment!r}.")
        if key not in known:
            raise SettingsError(f"There is no setting {key!r}. Choose from: {', '.join(known)}.")
        try:
            values[key] = json.loads(text)
        except json.JSONDecodeError:
            values[key] = text
    return values


def component_config(values: Mapping[str, Any]) -> dict[str, Any]:
    """Check the component's settings, and put those that it does not name under `search`."""
    own = {key: value for key, value in values.items() if key in ComponentSettings.model_fields}
    search = {key: value for key, value in values.items() if key not in own}
    config = ComponentSettings.of(own).model_dump(exclude_unset=True)
    named = Language.get_factory_meta(FACTORY).default_config or {}
    for key, value in ParserSettings.of(search).model_dump(exclude_unset=True).items():
        (config if key in named else config.setdefault("search", {}))[key] = value
    return config
