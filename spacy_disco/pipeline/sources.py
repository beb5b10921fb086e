"""Where an untrained component gets its grammar: a path, or the starter treebank."""

import warnings
from functools import cache
from pathlib import Path

from spacy.util import get_package_path, is_package

from ..errors import ModelError
from ..grammars.grammar import Grammar
from ..starter import TREEBANKS
from ..treebanks import read_treebank

MODEL_FILE = "model.bin"

_HOW_TO_TRAIN = (
    "Train one with `spacy-disco train TREEBANK --lang {lang} --output DIR`, then use "
    "nlp.add_pipe('disco_parser', config={{'grammar': 'DIR'}})."
)


def locate(source: str) -> Path:
    """A path, or the folder of an installed package."""
    path = Path(source).expanduser()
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
    how = _HOW_TO_TRAIN.format(lang=lang)
    if lang not in TREEBANKS:
        raise ModelError(
            f"disco_parser has no grammar, and there is a starter grammar only for "
            f"{', '.join(TREEBANKS)}, not for {lang!r}. {how}"
        )
    trees = list(read_treebank(TREEBANKS[lang]))
    warnings.warn(
        f"disco_parser is using the starter grammar for {lang!r}, which is only a demonstration: "
        f"it knows {len(trees)} model-labelled sentences. A real grammar needs a treebank. {how}",
        stacklevel=2,
    )
    return Grammar.train(trees)
