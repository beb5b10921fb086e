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
from ...scorers.network.architectures import BILSTM_SETTINGS, TRANSFORMER_SETTINGS, Architecture
from ...scorers.network.transformer.encoder import fetch
from ...treebanks import resolve_traces
from ...treebanks.schemes.plausibility import warn_if_implausible
from ...treebanks.schemes.traces import overt_words
from ...trees import Tree
from ..corpus import blank, tree_to_doc
from ..loading import open_pipeline, parser_of
from ..settings import FACTORY, component_config, parse_assignments
from .calibrating import calibrate, hold_out
from .schedule import Schedule, run_epochs
from .tokenization import adapt_tokenizer

S = TypeVar("S", bound=Settings)


@dataclass(frozen=True)
class Recipe:
    """An untrained pipeline and its settings, all checked before any tree is read.

    It trains as `spacy-disco train` does.

    Examples:
        >>> trees = list(read_treebank("starter:nl"))[:50]
        >>> dutch = Recipe.of("nl", ["preset=plcfrs"]).train(trees)
        >>> dutch.pipe_names
        ['disco_parser']
    """

    nlp: Language
    settings: GrammarSettings
    schedule: Schedule | None
    """For a span scorer."""
    is_behind: bool = False
    """Whether `nlp` has the components of another pipeline before the parser."""
    max_words: int | None = None
    """The words of all epochs together, unless the user has chosen their number."""

    @classmethod
    def of(
        cls, lang: str | None, assignments: Iterable[str], behind: str | Path | None = None
    ) -> "Recipe":
        """Check the settings, and make the untrained pipeline.

        Args:
            lang: spaCy's code for the language. It may be `None` with `behind`.
            assignments: Settings, each written `KEY=VALUE`.
            behind: The name or folder of a pipeline to put the parser behind.
        """
        kinds = (GrammarSettings, Architecture, Schedule)
        values = parse_assignments(assignments, [key for k in kinds for key in k.model_fields])
        settings = _take(GrammarSettings, values)
        _check_network_settings(values, settings)
        max_words = None if "epochs" in values else settings.parts.max_words
        values = {**settings.parts.network_defaults, **values}
        architecture, schedule = _take(Architecture, values), _take(Schedule, values)
        config = component_config(values)
        settings.warn_of_unused()
        if settings.parts.has_network:
            config["model"] = architecture.config()
        if behind is None and lang is None:
            raise SettingsError("Name the language with --lang, or a pipeline with --behind.")
        nlp = blank(lang or "xx") if behind is None else _earlier_pipeline(behind, lang)
        if architecture.vectors is not None and architecture.vectors != str(behind):
            _add_vectors(nlp, architecture.vectors)
        if architecture.vectors is not None and not nlp.vocab.vectors.size:
            raise SettingsError(f"The pipeline {architecture.vectors} has no static vectors.")
        nlp.add_pipe(FACTORY, config=config)
        if architecture.encoder is not None and (model := parser_of(nlp).model):
            fetch(model.get_ref("tok2vec"))
        nlp.meta["name"] = "disco_" + settings.preset.replace("-", "_")
        has_network = settings.parts.has_network
        return cls(nlp, settings, schedule if has_network else None, behind is not None, max_words)

    def train(self, trees: Iterable[Tree], progress: Progress = silent) -> Language:
        """Train on all the trees, and return the pipeline. Its confidence is not calibrated."""
        for _ in self.checkpoints(trees, progress):
            pass
        return self.nlp

    def checkpoints(
        self, trees: Iterable[Tree], progress: Progress = silent, holds_out: bool = False
    ) -> Iterator[str]:
        """Train, and yield a word on each state of `nlp` that is worth scoring and saving.

        With `holds_out`, some of the trees calibrate the confidence, as a dev set would.
        """
        with paused_collector():
            trees = list(trees)
            warn_if_implausible(trees)
        kept, held_out = hold_out(trees) if holds_out else (trees, [])
        if held_out and self.schedule is None and not self.is_behind:
            # Counting is quick, so the final grammar can have all trees.
            parser = parser_of(self.nlp)
            parser.grammar = Grammar.train(kept, self.settings, progress)
            calibrate(self.nlp, held_out)
            calibration = parser.calibration
            for message in self._states(trees, progress):
                parser.calibration = calibration
                yield message
            return
        for message in self._states(kept, progress):
            if held_out:
                calibrate(self.nlp, held_out)
            yield message

    def _states(self, trees: list[Tree], progress: Progress) -> Iterator[str]:
        parser = parser_of(self.nlp)
        with paused_collector():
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
        if self.schedule is None:
            yield ""
            return
        examples = [Example(doc, doc) for doc in docs]
        schedule = self.schedule.within(self.max_words, sum(map(len, docs)))
        for epoch, loss in enumerate(
            run_epochs(parser, examples, schedule, self.settings.seed, progress), 1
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


def _check_network_settings(values: Mapping[str, Any], settings: GrammarSettings) -> None:
    encoder = settings.parts.encoder
    for name in sorted(values.keys() & {*Architecture.model_fields, *Schedule.model_fields}):
        if name in TRANSFORMER_SETTINGS and encoder != "transformer":
            raise SettingsError(f"The setting {name} is only for the preset transformer.")
        if name in BILSTM_SETTINGS and encoder != "bilstm":
            raise SettingsError(f"The setting {name} is only for the preset neural.")
        if encoder is None:
            raise SettingsError(f"The setting {name} is only for the preset neural or transformer.")
    if encoder == "transformer" and not values.get("encoder"):
        raise SettingsError(
            "The preset transformer needs an encoder: a model's name on huggingface.co, or its "
            "folder, as in --set encoder=FacebookAI/xlm-roberta-base."
        )


def _add_vectors(nlp: Language, pipeline: str) -> None:
    if nlp.vocab.vectors.size:
        raise SettingsError(
            f"The pipeline of --behind needs its own vectors, and cannot take those of {pipeline}. "
            "Give the same name for both."
        )
    nlp.vocab.vectors = open_pipeline(pipeline).vocab.vectors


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
