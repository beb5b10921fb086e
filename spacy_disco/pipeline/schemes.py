"""Which model reads a pipeline's dependencies, and learning one where none does."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..grammars.grammar import Grammar
from ..scorers.dependencies.model import DependencyModel
from ..trees import Tree
from .inputs.upstream import Upstream
from .model import AnyDependencyModel, ParserModel
from .starters import (
    dependency_models,
    has_starter_for,
    learn_from_starter,
    starter_model,
    starter_trees,
)

_MAX_UNKNOWN = 0.1
"""The share of relations that a model may never have seen, in a parse that follows its scheme."""


def model_for(relations: Sequence[str], model: ParserModel, lang: str) -> AnyDependencyModel | None:
    """The first that knows nearly all these relations, or that has no record of its own."""
    if model.grammar.settings.is_hybrid:
        return None
    for known in dependency_models(model, lang):
        if not known.relations or known.relations.issuperset(relations):
            return known
        n_unknown = sum(relation not in known.relations for relation in relations)
        if n_unknown <= max(_MAX_UNKNOWN * len(relations), 1) < len(relations):
            return known
    return None


def learn_scheme(
    grammar: Grammar, upstream: Upstream, trees: Iterable[Tree]
) -> DependencyModel | None:
    """`None` if the pipeline gives the trees' words no dependencies."""
    learned = DependencyModel.learn(grammar, upstream.examples(trees))
    return learned and replace(learned, relations=learned.relations | upstream.relations)


def with_scheme_of(upstream: Upstream, model: ParserModel, lang: str) -> ParserModel:
    """The model, which learns from the starter if it cannot yet read these dependencies."""
    relations = sorted(upstream.relations)
    if not has_starter_for(model.grammar, lang) or model_for(relations, model, lang):
        return model
    trees = starter_trees(lang)
    warnings.warn(
        "disco_parser does not know this pipeline's dependency relations. To learn them, it runs "
        f"the components up to the parser over {len(trees):,} sentences of its own, once. "
        "dependencies='ignore' turns that off.",
        stacklevel=1,
    )
    try:
        learned = learn_from_starter(starter_model(lang).grammar, upstream.examples(trees), trees)
    except Exception as error:  # A user's component may expect more of a Doc than its words.
        warnings.warn(
            f"disco_parser cannot use this pipeline's dependencies: a component raised {error!r} "
            "on those sentences. Disable that component while you add disco_parser.",
            stacklevel=1,
        )
        return model
    if learned is None:
        return model
    learned = replace(learned, relations=learned.relations | upstream.relations)
    # It comes first, since a short Doc may have only relations that another scheme has too.
    return replace(model, dependency_models=(learned, *model.dependency_models))


def warn_of_scheme(relations: Iterable[str], model: ParserModel, lang: str) -> None:
    """Unless the model has never read any dependencies, so that nobody expects it to."""
    known = {relation for each in dependency_models(model, lang) for relation in each.relations}
    if known and not model.grammar.settings.is_hybrid:
        unknown = ", ".join(sorted(set(relations) - known)[:3])
        warnings.warn(
            f"disco_parser ignores dependencies with relations that it does not know ({unknown}). "
            "Teach it with nlp.get_pipe('disco_parser').learn_dependencies(nlp, trees), where the "
            f"trees may be read_treebank('starter:{lang}'), or set dependencies='ignore'.",
            stacklevel=1,
        )
