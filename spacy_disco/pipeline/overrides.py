"""Overrides of a saved pipeline's settings. The later word wins.

Four settings can stand both by their own name and under `search`.
"""

from collections.abc import Mapping, MutableMapping
from pathlib import Path
from typing import Any

from spacy.util import load_config

NAMED = ("objective", "threshold", "n_best", "max_length")
_FILLED_IN = {"n_best": 1, "max_length": 200}
"""Up to model format 2, a config had these values where the user had set nothing."""


def search_settings(config: Mapping[str, Any]) -> dict[str, Any]:
    """Where both were given at once, the one by name counts."""
    search = dict(config["search"])
    for key in NAMED:
        if config[key] is not None and not (key in search and config[key] == _FILLED_IN.get(key)):
            search[key] = config[key]
    return search


def settle(config: MutableMapping[str, Any], folder: Path | None, is_old: bool) -> None:
    """Leave one value for each setting in the config of a component that is being loaded.

    spaCy has already merged the user's overrides into it, so only the saved file can tell which
    value came later. `folder` is that of the component.
    """
    search = config["search"] = dict(config["search"])
    if doubled := [key for key in NAMED if key in search and config[key] is not None]:
        saved = _saved_config(folder) or config
        for key in doubled:
            is_new_search = search[key] != saved.get("search", {}).get(key)
            is_new_name = config[key] != saved.get(key)
            was_search = is_old or config[key] == _FILLED_IN.get(key)
            value = search.pop(key)
            if not is_new_name and (is_new_search or was_search):
                config[key] = value
    if is_old and "max_length" not in doubled and config["max_length"] == _FILLED_IN["max_length"]:
        config["max_length"] = None


def is_overridden(grammar: str | None, folder: Path) -> bool:
    """Whether the user has named another grammar than the one that was saved in the folder."""
    saved = None if grammar is None else _saved_config(folder)
    return saved is not None and saved.get("grammar") != grammar


def _saved_config(folder: Path | None) -> Mapping[str, Any] | None:
    if folder is None or not (file := folder.parent / "config.cfg").is_file():
        return None
    return load_config(file, interpolate=True).get("components", {}).get(folder.name)
