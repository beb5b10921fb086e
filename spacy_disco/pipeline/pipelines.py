"""Opening and saving pipelines, with settings from the command line."""

import json
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from itertools import chain
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language

from ..errors import DiscoError, ModelError, SettingsError
from ..parsing.settings import ParserSettings
from .component import ComponentSettings, DiscoParser
from .sources import locate

FACTORY = "disco_parser"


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


def parser_of(nlp: Language) -> DiscoParser:
    for _, component in nlp.pipeline:
        if isinstance(component, DiscoParser):
            return component
    raise ModelError("This pipeline has no disco_parser. Make one with `spacy-disco train`.")


def check_output(folder: Path) -> None:
    """Refuse, before any work is done, a place where saving would destroy something."""
    is_pipeline = (folder / "config.cfg").is_file() and (folder / "meta.json").is_file()
    if folder.exists() and not is_pipeline and (not folder.is_dir() or any(folder.iterdir())):
        raise ModelError(f"{folder} exists and is not a pipeline. Choose a new or empty folder.")


def save_pipeline(nlp: Language, folder: Path) -> None:
    """Write the pipeline aside and then move it in, so that a failure leaves the old one whole."""
    check_output(folder)
    folder = folder.resolve()
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".writing-", dir=folder.parent) as scratch:
        new, old = Path(scratch, "new"), Path(scratch, "old")
        nlp.to_disk(new)
        if folder.exists():
            # What the user keeps beside a pipeline stays.
            for kept in (path for path in folder.iterdir() if not (new / path.name).exists()):
                (shutil.copytree if kept.is_dir() else shutil.copy2)(kept, new / kept.name)
            folder.rename(old)
        new.rename(folder)


def pipeline_folder(model: str | Path) -> Path:
    """Where a pipeline's folder or package has its data."""
    path = locate(str(model))
    config_file = next(chain(path.glob("config.cfg"), path.glob("*-*.*/config.cfg")), None)
    if config_file is None:
        raise ModelError(f"{model} is not a pipeline. Make one with `spacy-disco train`.")
    return config_file.parent


def load_pipeline(model: str | Path, assignments: Iterable[str] = ()) -> Language:
    """Open a pipeline's folder or package, with changes to its parser's settings."""
    folder = pipeline_folder(model)
    changes = component_config(parse_assignments(assignments))
    try:
        nlp = spacy.load(folder, config=_overrides(folder / "config.cfg", changes))
    except DiscoError:
        raise
    except (ValueError, OSError) as error:  # spaCy's files have no checksum, and fail in many ways.
        cause = " ".join(str(error).split())
        raise ModelError(f"{model} is damaged, or needs a missing package: {cause}") from error
    parser_of(nlp)
    return nlp


def _overrides(config_file: Path, changes: Mapping[str, Any]) -> dict[str, Any]:
    components = spacy.util.load_config(config_file).get("components", {})
    parsers = {name: old for name, old in components.items() if old.get("factory") == FACTORY}
    for old in parsers.values():
        old.update(changes, search=old.get("search", {}) | changes.get("search", {}))
    return {"components": parsers} if changes else {}
