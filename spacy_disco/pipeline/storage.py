"""Finding, reading and writing `model.bin`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from pydantic import TypeAdapter
from spacy.util import get_package_path, is_package, load_config
from thinc.api import Model

from .._util.atomic import atomic_file, recover_folder
from ..errors import ModelError
from ..grammars.storage.container import format_of, seal, unseal
from ..grammars.storage.storage import grammar_from_dict, grammar_to_dict
from ..parsing.settings import ParserSettings
from ..scorers.dependencies.format3.scorer import PartModel
from ..scorers.dependencies.model import DependencyModel
from ..scorers.network.adapter import NetworkScorer
from ..scorers.network.storage import scorer_from_dict, scorer_to_dict
from ..scorers.network.transformer.files import remove_other_encoders
from .calibration import Calibration
from .model import ParserModel
from .settings import SearchConfig

MODEL_FILE = "model.bin"
HOW_TO_TRAIN = (
    "Train one with `spacy-disco train TREEBANK --lang {lang} --output DIR`, then use "
    "nlp.add_pipe('disco_parser', config={{'grammar': 'DIR'}})."
)


class Stored(NamedTuple):
    model: ParserModel | None
    config: SearchConfig
    """What the config said of the search when the model was saved."""
    search: ParserSettings


def model_to_bytes(model: ParserModel | None, config: SearchConfig) -> bytes:
    return seal(_content(model, config, None))


def write_model(file: Path, model: ParserModel | None, config: SearchConfig) -> None:
    """A pretrained encoder goes beside the file, and is in place before the file names it."""
    with atomic_file(file) as temporary:
        content = _content(model, config, file.parent)
        temporary.write_bytes(seal(content))
    remove_other_encoders(file.parent, content.get("scorer", {}).get("encoder"))


def _content(
    model: ParserModel | None, config: SearchConfig, folder: Path | None
) -> dict[str, Any]:
    if model is None:
        return {"config": config, "search": config.values()}
    network = model.network
    content = {
        "starter" if model.is_starter else "grammar": grammar_to_dict(model.grammar),
        "config": config,
        "search": model.search.model_dump(exclude_unset=True),
        "calibration": model.calibration,
        "scorer": network and scorer_to_dict(network.model, network.outputs, folder),
        "dependencies": [each.to_dict() for each in model.dependency_models],
    }
    return {key: value for key, value in content.items() if value or key == "search"}


def model_from_bytes(
    data: bytes,
    name: str,
    network: Model | None = None,
    config: SearchConfig | None = None,
    folder: Path | None = None,
) -> Stored:
    """`network` is the config's own, which gets the weights. `folder` is where the data lay.

    Up to format 3, the search was only in the pipeline's config, for which `config` stands.
    """
    content = unseal(data, name)
    if "scorer" in content:
        # The network copies its weights. An array that stayed in `data` would keep those twice.
        content = _copied(content | {"scorer": None}) | {"scorer": content["scorer"]}
    try:
        if "search" in content:
            config = TypeAdapter(SearchConfig).validate_python(content["config"])
            search = ParserSettings(**content["search"])
        else:
            config = config or SearchConfig({}, {})
            search = ParserSettings(**config.values_in(format_of(data)))
        dependency_models = tuple(
            (PartModel if "parts" in each else DependencyModel).from_dict(each)
            for each in content.get("dependencies", ())
        )
    except (ValueError, TypeError, LookupError, AttributeError, OverflowError) as error:
        cause = str(error).splitlines()[0]
        raise ModelError(f"{name} is damaged ({cause}). Train it again.") from None
    if "grammar" not in content and "starter" not in content:
        return Stored(None, config, search)
    is_starter = "grammar" not in content
    grammar = grammar_from_dict(content["starter" if is_starter else "grammar"], name)
    scorer = calibration = None
    if "scorer" in content:
        loaded = scorer_from_dict(content["scorer"], network, grammar, name, folder)
        scorer = NetworkScorer(*loaded)
    if "calibration" in content:
        calibration = Calibration.from_list(content["calibration"], name)
    model = ParserModel(grammar, search, scorer, dependency_models, calibration, is_starter)
    return Stored(model, config, search)


def _copied(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.copy()
    if isinstance(value, dict):
        return {key: _copied(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_copied, value))
    return value


def read_model(file: Path, network: Model | None, config: SearchConfig | None = None) -> Stored:
    if not file.is_file():
        raise ModelError(f"{file} is missing. Copy the pipeline again, whole.")
    data = file.read_bytes()
    if format_of(data) <= 3 and (saved := saved_config(file.parent)) is not None:
        config = SearchConfig.of(saved)
    return model_from_bytes(data, str(file), network, config, file.parent)


def saved_config(folder: Path) -> Mapping[str, Any] | None:
    """The config of the component in this folder, if it is part of a saved pipeline."""
    file = folder.parent / "config.cfg"
    if not file.is_file():
        return None
    return load_config(file, interpolate=True).get("components", {}).get(folder.name)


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
    raise ModelError(f"The grammar {source} {problem}. {HOW_TO_TRAIN.format(lang='LANG')}")
