"""From a treebank and settings to a trained pipeline."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from spacy.language import Language
from spacy.training import Example
from spacy.util import fix_random_seed

from ..._util.memory import paused_collector
from ..._util.progress import Progress, silent
from ..._util.settings import Settings
from ...errors import SettingsError
from ...grammars.grammar import Grammar
from ...grammars.settings import GrammarSettings
from ...neural.architectures import Architecture
from ...treebanks import resolve_traces
from ...treebanks.traces import overt_words
from ...trees import Tree
from ..corpus import blank, tree_to_doc
from ..loading import open_pipeline, parser_of
from ..settings import FACTORY, component_config, parse_assignments
from .epochs import Schedule, run_epochs
from .tokenization import adapt_tokenizer

S = TypeVar("S", bound=Settings)


@dataclass(frozen=True)
class Recipe:
    """An untrained pipeline and its settings, all checked before any tree is read."""

    nlp: Language
    settings: GrammarSettings
    schedule: Schedule | None
    """For a span scorer."""
    is_behind: bool = False
    """Whether `nlp` has the components of another pipeline before the parser."""

    @classmethod
    def of(
        cls, lang: str | None, assignments: Iterable[str], behind: str | Path | None = None
    ) -> "Recipe":
        kinds = (GrammarSettings, Architecture, Schedule)
        values = parse_assignments(assignments, [key for k in kinds for key in k.model_fields])
        settings = _take(GrammarSettings, values)
        architecture, schedule = _take(Architecture, values), _take(Schedule, values)
        config = component_config(values)
        settings.warn_of_unused()
        if settings.parts.has_network:
            config["model"] = architecture.config()
        elif unused := sorted(architecture.model_fields_set | schedule.model_fields_set):
            raise SettingsError(f"The setting {unused[0]} is only for the preset neural.")
        if behind is None and lang is None:
            raise SettingsError("Name the language with --lang, or a pipeline with --behind.")
        nlp = blank(lang or "xx") if behind is None else _earlier_pipeline(behind, lang)
        nlp.add_pipe(FACTORY, config=config)
        nlp.meta["name"] = "disco_" + settings.preset.replace("-", "_")
        has_network = settings.parts.has_network
        return cls(nlp, settings, schedule if has_network else None, behind is not None)

    def train(self, trees: Iterable[Tree], progress: Progress = silent) -> Language:
        for _ in self.checkpoints(trees, progress):
            pass
        return self.nlp

    def checkpoints(self, trees: Iterable[Tree], progress: Progress = silent) -> Iterator[str]:
        """Train, and yield a word on each state of `nlp` that is worth scoring and saving."""
        parser = parser_of(self.nlp)
        with paused_collector():
            trees = list(trees)
            parser.grammar = Grammar.train(trees, self.settings, progress)
            if not self.is_behind:  # Another pipeline's models expect its tokenizer as it is.
                adapt_tokenizer(self.nlp, map(overt_words, trees))
            if self.schedule is not None or self.is_behind:
                trees = [resolve_traces(t.copy(), self.settings.reattach) for t in trees]
                trees = [tree for tree in trees if tree.words]
            if self.schedule is not None:
                docs = [tree_to_doc(self.nlp.vocab, tree) for tree in trees]
                fix_random_seed(self.settings.seed)
                parser.initialize_scorer(trees, docs)
            if self.is_behind:
                self._learn_dependencies(trees, progress)
            del trees
        if self.schedule is None:
            yield ""
            return
        examples = [Example(doc, doc) for doc in docs]
        for epoch, loss in enumerate(
            run_epochs(parser, examples, self.schedule, self.settings.seed, progress), 1
        ):
            yield f"Epoch {epoch}, loss {loss:.3f}. "

    def _learn_dependencies(self, trees: Sequence[Tree], progress: Progress) -> None:
        def shown() -> Iterator[Tree]:
            for done, tree in enumerate(trees, 1):
                progress("Running the pipeline", done, len(trees))
                yield tree

        if self.settings.parts.rules == "hybrid":
            reason = "a span scorer cannot guide a hybrid grammar"
        elif not parser_of(self.nlp).learn_dependencies(self.nlp, shown()):
            reason = "it gave no dependencies for the treebank's words"
        else:
            return
        warnings.warn(f"Only the tags of the pipeline are used: {reason}.", stacklevel=1)


def _earlier_pipeline(name: str | Path, lang: str | None) -> Language:
    """Without a disco_parser that it may have, which the new one replaces."""
    nlp = open_pipeline(name)
    if lang not in (None, nlp.lang):
        raise SettingsError(f"{name} is for the language {nlp.lang!r}, not {lang!r}.")
    for component in nlp.component_names:
        if nlp.get_pipe_meta(component).factory == FACTORY:
            nlp.remove_pipe(component)
    return nlp


def pipeline_of(
    grammar: Grammar, lang: str, defaults: Mapping[str, Any], assignments: Iterable[str]
) -> Language:
    """Wrap a grammar that was not trained here.

    The user's `assignments` override the `defaults` of the parser's settings.
    """
    nlp = blank(lang)
    nlp.add_pipe(FACTORY, config=component_config({**defaults, **parse_assignments(assignments)}))
    nlp.meta["name"] = "disco_imported"
    parser_of(nlp).grammar = grammar
    adapt_tokenizer(nlp, ([word] for word in grammar.lexicon.known.word))
    return nlp


def _take(kind: type[S], values: dict[str, Any]) -> S:
    return kind.of({key: values.pop(key) for key in kind.model_fields if key in values})
