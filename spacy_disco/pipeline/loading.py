"""Opening and saving whole pipelines."""

import shutil
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language
from spacy.util import is_package

from .._util.atomic import atomic_folder, check_replaceable
from ..errors import DiscoError, ModelError
from .component import DiscoParser
from .settings import FACTORY, NAMED, component_config
from .starters import starter_model
from .storage import locate


def parser_of(nlp: Language) -> DiscoParser:
    for _, component in nlp.pipeline:
        if isinstance(component, DiscoParser):
            return component
    raise ModelError("This pipeline has no disco_parser. Make one with `spacy-disco train`.")


def check_output(folder: Path) -> None:
    """Refuse, before any work is done, a place where saving would fail or destroy something."""
    is_pipeline = (folder / "config.cfg").is_file() and (folder / "meta.json").is_file()
    if folder.exists() and not is_pipeline and (not folder.is_dir() or any(folder.iterdir())):
        raise ModelError(f"{folder} exists and is not a pipeline. Choose a new or empty folder.")
    check_replaceable(folder)


def save_pipeline(nlp: Language, folder: Path) -> None:
    """Write the pipeline aside and then move it in, so that a failure leaves the old one whole."""
    check_output(folder)
    with atomic_folder(folder) as new:
        nlp.to_disk(new)
        # What the user keeps beside a pipeline stays.
        for kept in folder.iterdir() if folder.exists() else ():
            if not (new / kept.name).exists():
                (shutil.copytree if kept.is_dir() else shutil.copy2)(kept, new / kept.name)


def pipeline_folder(model: str | Path) -> Path:
    """Where a pipeline's folder or package has its data."""
    path = locate(str(model))
    config_file = next(chain(path.glob("config.cfg"), path.glob("*-*.*/config.cfg")), None)
    if config_file is None:
        raise ModelError(
            f"{model} is not a pipeline. Make one with `spacy-disco train`, or install one of "
            "spaCy's own with `python -m spacy download`."
        )
    return config_file.parent


def load_pipeline(
    model: str | Path, settings: Mapping[str, Any] | None = None, may_add: bool = False
) -> Language:
    """Open a pipeline's folder or package, with changes to its parser's settings.

    With `may_add`, one that has no parser gets that of its language's starter, or a projection.
    """
    folder = pipeline_folder(model)
    changes = component_config(settings or {})
    with _loading(model):
        nlp = spacy.load(folder, config=_overrides(folder / "config.cfg", changes))
    if may_add and not any(isinstance(each, DiscoParser) for _, each in nlp.components):
        if not any("token.dep" in nlp.get_pipe_meta(name).assigns for name in nlp.pipe_names):
            starter_model(nlp.lang or "xx")  # Without one, fail before any input is read.
        nlp.add_pipe(FACTORY, config=changes)
    if parser_of(nlp).is_projection and may_add:
        parser_of(nlp).predict([])  # Likewise if the dependencies are not UD.
    return nlp


def open_pipeline(name: str | Path) -> Language:
    """Open any spaCy pipeline."""
    if not locate(str(name)).exists():
        raise ModelError(
            f"There is no pipeline {name}. Name a folder, or install one of spaCy's own with "
            f"`python -m spacy download {name}`."
        )
    with _loading(name):
        return spacy.load(str(name) if is_package(str(name)) else locate(str(name)))


@contextmanager
def _loading(model: str | Path) -> Iterator[None]:
    try:
        yield
    except DiscoError:
        raise
    except MemoryError:
        raise ModelError(f"There is not enough memory to load {model}.") from None
    except Exception as error:  # spaCy's files have no checksum, and fail in many ways.
        if isinstance(error, PermissionError):
            raise
        cause = " ".join(str(error).split()) or type(error).__name__
        file = _file_being_read(error, locate(str(model)))
        if file is None or isinstance(error, ImportError):
            raise ModelError(f"{model} is damaged, or needs a missing package: {cause}") from error
        raise ModelError(
            f"{model} is damaged: {file} cannot be read ({cause}). Copy or install it again."
        ) from error


def _file_being_read(error: Exception, folder: Path) -> Path | None:
    """spaCy's errors do not name it, but its readers all hold it in a variable `path`."""
    found = None
    for frame, _ in traceback.walk_tb(error.__traceback__):
        path = frame.f_locals.get("path")
        if frame.f_code is spacy.util.from_disk.__code__ and "key" in frame.f_locals:
            path = frame.f_locals["path"] / frame.f_locals["key"]
        path = frame.f_locals.get("filepath", path)
        if isinstance(path, Path) and folder in path.parents:
            found = path
    return found


def _overrides(config_file: Path, changes: Mapping[str, Any]) -> dict[str, Any]:
    components = spacy.util.load_config(config_file).get("components", {})
    parsers = {name: old for name, old in components.items() if old.get("factory") == FACTORY}
    for old in parsers.values():
        named = {key: changes[key] for key in NAMED if key in changes}
        old.update(changes, search=old.get("search", {}) | changes.get("search", {}) | named)
    return {"components": parsers} if changes else {}
