"""The models that ship with the package. `training/build_starters.py` makes them."""

import gzip
import warnings
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import cast

from ..errors import ModelError
from ..grammars.grammar import Grammar
from ..scorers.base import Dependencies
from ..scorers.dependencies.model import DependencyModel, count_words
from ..starter import TREEBANKS
from ..treebanks import read_treebank, resolve_traces
from ..trees import Tree
from .model import AnyDependencyModel, ParserModel
from .storage import HOW_TO_TRAIN, model_from_bytes

_SCHEMES = {"de": "negra", "en": "penn", "nl": "alpino"}


def starter_file(lang: str) -> Path:
    return TREEBANKS[lang].with_suffix(".bin.gz")


@cache
def starter_model(lang: str) -> ParserModel:
    if lang not in TREEBANKS:
        raise no_grammar(lang)
    file = starter_file(lang)
    return cast(ParserModel, model_from_bytes(gzip.decompress(file.read_bytes()), str(file)).model)


def no_grammar(lang: str) -> ModelError:
    return ModelError(
        f"disco_parser has no grammar, and there is a starter grammar only for "
        f"{', '.join(TREEBANKS)}, not for {lang!r}. {HOW_TO_TRAIN.format(lang=lang)} The treebank "
        "may be a .conllu file. For trees alone it needs no grammar behind a parser of Universal "
        "Dependencies, which most of spaCy's trained pipelines have."
    )


def starter_trees(lang: str) -> list[Tree]:
    return [resolve_traces(tree) for tree in read_treebank(TREEBANKS[lang])]


def has_starter_for(grammar: Grammar, lang: str) -> bool:
    """Whether the language's starter has phrases like this grammar's, and could guide it."""
    return _SCHEMES.get(lang) == grammar.settings.scheme and not grammar.settings.is_hybrid


def dependency_models(model: ParserModel, lang: str) -> Iterable[AnyDependencyModel]:
    """The model's own, and then the starter's. That is opened only if it is asked for."""
    yield from model.dependency_models
    if has_starter_for(model.grammar, lang):
        yield from starter_model(lang).dependency_models


def learn_from_starter(
    grammar: Grammar, examples: Iterable[tuple[Tree, Dependencies]], trees: Iterable[Tree]
) -> DependencyModel | None:
    """The `examples` are the starter's `trees`, as one or more pipelines parse them."""
    learned = DependencyModel.learn(grammar, examples)
    return learned and replace(learned, starter_words=count_words(trees))


def warn_of_starter(lang: str) -> None:
    name = f"{lang}_core_{'web' if lang == 'en' else 'news'}_sm"
    warnings.warn(
        f"disco_parser is using the starter grammar for {lang!r} without a dependency parse, which "
        "is only a demonstration. For good trees, add it to a pipeline that has a dependency "
        f"parser, such as spacy.load({name!r}), or give it a grammar from a treebank. "
        + HOW_TO_TRAIN.format(lang=lang),
        stacklevel=2,
    )
