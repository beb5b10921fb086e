"""Finding, opening and saving pipelines and their grammars."""

from __future__ import annotations

import shutil
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, lru_cache
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

import spacy
from spacy.language import Language
from spacy.util import get_package_path, is_package

from .._util.atomic import atomic_folder, recover_folder
from .._util.memory import paused_collector
from ..errors import DiscoError, ModelError
from ..grammars.grammar import Grammar
from ..starter import TREEBANKS
from ..treebanks import read_treebank, resolve_traces
from ..treebanks.schemes.labels import detect_scheme
from ..trees import Tree
from .overrides import NAMED
from .settings import FACTORY, component_config, parse_assignments

if TYPE_CHECKING:
    from .component import DiscoParser

MODEL_FILE = "model.bin"

_HOW_TO_TRAIN = (
    "Train one with `spacy-disco train TREEBANK --lang {lang} --output DIR`, then use "
    "nlp.add_pipe('disco_parser', config={{'grammar': 'DIR'}})."
)


def locate(source: str) -> Path:
    """A path, or the folder of an installed package."""
    path = Path(source).expanduser()
    recover_folder(path)
    return get_package_path(source) if not path.exists() and is_package(source) else path


def find_model_file(source: str) -> Path:
    """The file in a component's folder, a pipeline's folder or an installed pipeline."""
    path = locate(source)
    if path.is_file():
        return path
    for depth in range(3):
        found = sorted(path.glob("*/" * depth + MODEL_FILE))
        found = [file for file in found if file.parts[-3:-2] != ("model-last",)] or found
        if len(found) == 1:
            return found[0]
        if found:
            folders = ", ".join(str(file.parent) for file in found)
            raise ModelError(f"{source} has several grammars. Choose one of: {folders}.")
    problem = "has no trained disco_parser" if path.exists() else "does not exist"
    raise ModelError(f"The grammar {source} {problem}. {_HOW_TO_TRAIN.format(lang='LANG')}")


@cache
def starter_grammar(lang: str) -> Grammar:
    if lang not in TREEBANKS:
        raise ModelError(
            f"disco_parser has no grammar, and there is a starter grammar only for "
            f"{', '.join(TREEBANKS)}, not for {lang!r}. {_HOW_TO_TRAIN.format(lang=lang)}"
        )
    return Grammar.train(_read_starter(lang))


def starter_trees(lang: str, scheme: str) -> Sequence[Tree]:
    """The starter of the language, if there is one and it is annotated in this scheme."""
    trees = _read_starter(lang) if lang in TREEBANKS else ()
    return trees if detect_scheme(trees[:50]).name == scheme else ()


@lru_cache(1)
def _read_starter(lang: str) -> Sequence[Tree]:
    with paused_collector():
        return [resolve_traces(tree) for tree in read_treebank(TREEBANKS[lang])]


def warn_of_starter(lang: str) -> None:
    name = f"{lang}_core_{'web' if lang == 'en' else 'news'}_sm"
    warnings.warn(
        f"disco_parser is using the starter grammar for {lang!r} without a dependency parse, which "
        "is only a demonstration. For good trees, add it to a pipeline that has a dependency "
        f"parser, such as spacy.load({name!r}), or give it a grammar from a treebank. "
        + _HOW_TO_TRAIN.format(lang=lang),
        stacklevel=2,
    )


def parser_of(nlp: Language) -> DiscoParser:
    from .component import DiscoParser  # It finds its grammar through this module.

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
        raise ModelError(f"{model} is not a pipeline. Make one with `spacy-disco train`.")
    return config_file.parent


def load_pipeline(model: str | Path, assignments: Iterable[str] = ()) -> Language:
    """Open a pipeline's folder or package, with changes to its parser's settings."""
    folder = pipeline_folder(model)
    changes = component_config(parse_assignments(assignments))
    with _loading(model):
        nlp = spacy.load(folder, config=_overrides(folder / "config.cfg", changes))
    parser_of(nlp)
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
    except (ValueError, OSError) as error:  # spaCy's files have no checksum, and fail in many ways.
        cause = " ".join(str(error).split())
        raise ModelError(f"{model} is damaged, or needs a missing package: {cause}") from error


def _overrides(config_file: Path, changes: Mapping[str, Any]) -> dict[str, Any]:
    components = spacy.util.load_config(config_file).get("components", {})
    parsers = {name: old for name, old in components.items() if old.get("factory") == FACTORY}
    for old in parsers.values():
        named = {key: changes[key] for key in NAMED if key in changes}
        old.update(changes, search=old.get("search", {}) | changes.get("search", {}) | named)
    return {"components": parsers} if changes else {}
