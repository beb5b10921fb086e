"""A new pipeline from the accepted trees, with the settings of the one that is served."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from spacy.language import Language

from .._util.progress import Progress
from ..grammars.grammar import Grammar
from ..grammars.settings import GrammarSettings
from ..jobs.corpora import read_source
from ..pipeline.inputs.upstream import Upstream
from ..pipeline.loading import parser_of, save_pipeline
from ..pipeline.schemes import model_for
from ..pipeline.settings import ComponentSettings
from ..pipeline.starters import has_starter_for, starter_model
from ..pipeline.training.recipe import Recipe
from ..scorers.network.architectures import Architecture
from ..treebanks.corpora.known import KNOWN, local_copy
from ..treebanks.io.files import find_paths
from ..treebanks.io.reading import TreebankReader
from ..treebanks.schemes.labels import SCHEMES
from ..treebanks.store import Corpus
from ..trees import Tree
from .parser import SharedParser

_TREES_FOR_A_SCORER = 300
"""With fewer beside a starter, a new dependency scorer is no better than the starter's own, which
has learned from several pipelines."""


@dataclass(frozen=True)
class Plan:
    corpus: Path
    treebank: str | None
    lang: str
    settings: dict[str, Any]
    behind: str | None
    output: Path


def offered_treebanks(named: Sequence[str], parser: SharedParser, corpus: Path) -> list[str]:
    """The user's own, which must exist; a starter with the parser's phrases; the whole corpus."""
    for treebank in named:
        if _is_known(treebank):
            local_copy(treebank)
        else:
            list(find_paths(treebank))
    if parser.grammar is not None and has_starter_for(parser.grammar, parser.lang):
        named = [*named, f"starter:{parser.lang}"]
    return list(dict.fromkeys([*named, str(corpus)]))


def settings_of(nlp: Language) -> dict[str, Any]:
    """Those that its parser was trained with. A model does not record its training schedule."""
    component = parser_of(nlp)
    config = nlp.get_pipe_config(component.name)
    names = config.keys() & ComponentSettings.model_fields.keys() - {"grammar", "scheme"}
    settings = {name: config[name] for name in names}
    if component.is_projection:
        return settings
    settings |= _chosen(component.grammar.settings)
    # The workbench itself has asked for alternatives.
    settings |= component.parser.settings.model_dump(exclude_unset=True, exclude={"n_best"})
    if component.model is not None and (architecture := Architecture.of_model(component.model)):
        settings |= architecture.model_dump(exclude_unset=True)
    return settings


def train(plan: Plan, progress: Progress) -> Language:
    recipe = Recipe.of(plan.lang, plan.settings, plan.behind)
    progress("Reading the trees", 0, 0)
    accepted = list(Corpus(plan.corpus).trees(accepted=True))
    if plan.treebank == str(plan.corpus):
        trees = list(Corpus(plan.corpus).trees())
    else:
        trees = [*accepted, *_read(plan.treebank)]  # The first hundred are never held out.
    is_mostly_starter = (
        plan.treebank == f"starter:{plan.lang}" and len(accepted) < _TREES_FOR_A_SCORER
    )
    if is_mostly_starter and _can_borrow_scorer(recipe, plan.lang):
        parser_of(recipe.nlp).grammar = Grammar.train(trees, recipe.settings, progress)
    else:
        for _ in recipe.checkpoints(trees, progress, holds_out=True):
            pass
    plan.output.parent.mkdir(parents=True, exist_ok=True)
    save_pipeline(recipe.nlp, plan.output)
    return recipe.nlp


def _chosen(settings: GrammarSettings) -> dict[str, Any]:
    """A stored grammar has all defaults filled in, and another treebank may need others."""
    usual = GrammarSettings(preset=settings.preset).for_scheme(SCHEMES[settings.scheme])
    chosen = {name: value for name, value in settings if value != getattr(usual, name)}
    if settings.head_rules is not None and not os.path.isfile(settings.head_rules):
        del chosen["head_rules"]
    return chosen | {"preset": settings.preset}


def _can_borrow_scorer(recipe: Recipe, lang: str) -> bool:
    """A grammar that has learned no dependencies uses the starter's scorer and calibration."""
    relations = sorted(Upstream.before(None, recipe.nlp).relations)
    if recipe.schedule is not None or not relations:
        return False
    return model_for(relations, starter_model(lang), lang) is not None


def _is_known(treebank: str) -> bool:
    return treebank in KNOWN and not os.path.exists(treebank)


def _read(treebank: str | None) -> Iterator[Tree]:
    if treebank is None:
        return iter(())
    if _is_known(treebank):
        return local_copy(treebank).trees("train")
    return read_source(treebank, TreebankReader())
