"""From a treebank and settings to a trained pipeline."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.training import Example
from spacy.util import fix_random_seed

from ..._util.memory import paused_collector
from ..._util.progress import Progress, silent
from ..._util.settings import parse_assignments
from ...errors import SettingsError
from ...grammars.grammar import Grammar
from ...grammars.settings import GrammarSettings
from ...scorers.network.transformer.encoder import fetch
from ...treebanks import resolve_traces
from ...treebanks.schemes.plausibility import warn_of_treebank
from ...treebanks.schemes.traces import overt_words
from ...trees import Tree
from ..corpus import blank, tree_to_doc
from ..loading import open_pipeline, parser_of
from ..settings import FACTORY, component_config
from .calibrating import calibrate, hold_out
from .lessons import run_lessons
from .multiwords import with_contractions
from .resuming import Checkpoint
from .schedule import Schedule, run_epochs
from .settings import TRAINING_NAMES, TrainingSettings
from .teacher import META_KEY, Teacher
from .tokenization import adapt_tokenizer, warn_of_characters


@dataclass(frozen=True)
class Recipe:
    """An untrained pipeline and its settings, all checked before any tree is read.

    It trains as `spacy-disco train` does.

    Examples:
        >>> trees = list(read_treebank("starter:nl"))[:50]
        >>> dutch = Recipe.of("nl", {"preset": "plcfrs"}).train(trees)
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
    checkpoint: Checkpoint | None = None
    """Where the command keeps the state of the epochs, for `--resume`."""

    @classmethod
    def of(
        cls,
        lang: str | None,
        assignments: Mapping[str, Any] | Iterable[str],
        behind: str | Path | None = None,
    ) -> "Recipe":
        """Check the settings, and make the untrained pipeline.

        Args:
            lang: spaCy's code for the language. It may be `None` with `behind`.
            assignments: The settings by their names, or each written `KEY=VALUE`.
            behind: The name or folder of a pipeline to put the parser behind.
        """
        if not isinstance(assignments, Mapping):
            assignments = parse_assignments(assignments, TRAINING_NAMES)
        settings = TrainingSettings.of(assignments)
        nlp = _untrained_pipeline(lang, settings, behind)
        return cls(nlp, settings.grammar, settings.schedule, behind is not None, settings.max_words)

    def train(self, trees: Iterable[Tree], progress: Progress = silent) -> Language:
        """Train on all the trees, and return the pipeline. Its confidence is not calibrated."""
        for _ in self.checkpoints(trees, progress):
            pass
        return self.nlp

    def checkpoints(
        self,
        trees: Iterable[Tree],
        progress: Progress = silent,
        holds_out: bool = False,
        teacher: Teacher | None = None,
    ) -> Iterator[str]:
        """Train, and yield a word on each state of `nlp` that is worth scoring and saving.

        With `holds_out`, some of the trees calibrate the confidence, as a dev set would.
        A `teacher` adds its parses of plain text, which never calibrate.
        """
        with paused_collector():
            trees = list(trees)
            warn_of_treebank(trees, self.settings.scheme, self.settings.head_rules)
            warn_of_characters(self.nlp, map(overt_words, trees))
            trees = with_contractions(trees, self.nlp)
        kept, held_out = hold_out(trees) if holds_out else (trees, [])
        taught: list[Tree] = []
        if teacher is not None:
            taught = teacher.label(kept, held_out, self.nlp, self.settings, progress)
        if held_out and self.schedule is None and not self.is_behind:
            # Counting is quick, so the final grammar can have all trees.
            parser = parser_of(self.nlp)
            parser.grammar = Grammar.train(kept + taught, self.settings, progress)
            calibrate(self.nlp, held_out)
            calibration = parser.calibration
            for message in self._states(trees, progress, taught):
                parser.calibration = calibration
                yield message
            return
        for message in self._states(kept, progress, taught):
            if held_out:
                calibrate(self.nlp, held_out)
            yield message

    def _states(self, trees: list[Tree], progress: Progress, taught: list[Tree]) -> Iterator[str]:
        parser = parser_of(self.nlp)
        with paused_collector():
            parser.grammar = Grammar.train(trees + taught, self.settings, progress)
            if not self.is_behind:  # Another pipeline's models expect its tokenizer as it is.
                adapt_tokenizer(self.nlp, map(overt_words, trees))
            if self.schedule is not None or self.is_behind:
                trees = [resolve_traces(t.copy(), self.settings.reattach) for t in trees]
                trees = [tree for tree in trees if tree.words]
            if self.schedule is not None:
                docs = [tree_to_doc(self.nlp.vocab, tree) for tree in trees]
                taught_docs = [tree_to_doc(self.nlp.vocab, tree) for tree in taught]
                fix_random_seed(self.settings.seed)
                parser.initialize_scorer(trees + taught, docs + taught_docs)
            if self.is_behind:
                self._learn_dependencies(trees, progress)
        if self.schedule is None:
            yield ""
            return
        if taught:
            seed, max_words = self.settings.seed, self.max_words
            yield from run_lessons(
                parser, docs, taught_docs, self.schedule, max_words, seed, progress
            )
            return
        examples = [Example(doc, doc) for doc in docs]
        schedule = self.schedule.within(self.max_words, sum(map(len, docs)))
        finished = self.checkpoint.epoch if self.checkpoint else 0
        losses = run_epochs(
            parser, examples, schedule, self.settings.seed, progress, self.checkpoint
        )
        for epoch, loss in enumerate(losses, finished + 1):
            yield f"Epoch {epoch}, loss {loss:.3f}. "

    def _learn_dependencies(self, trees: Sequence[Tree], progress: Progress) -> None:
        def shown() -> Iterator[Tree]:
            for done, tree in enumerate(trees, 1):
                progress("Running the pipeline", done, len(trees))
                yield tree

        if self.settings.parts.rules == "hybrid":
            reason = "a scorer cannot guide a hybrid grammar"
        elif not parser_of(self.nlp).learn_dependencies(self.nlp, shown()):
            reason = "it gave no dependencies for the treebank's words"
        else:
            return
        warnings.warn(f"Only the tags of the pipeline are used: {reason}.", stacklevel=1)


def _untrained_pipeline(
    lang: str | None, settings: TrainingSettings, behind: str | Path | None
) -> Language:
    if behind is None and lang is None:
        raise SettingsError("Name the language with --lang, or a pipeline with --behind.")
    nlp = blank(lang or "xx") if behind is None else _earlier_pipeline(behind, lang)
    vectors = settings.architecture.vectors
    if vectors is not None and vectors != str(behind):
        _add_vectors(nlp, vectors)
    if vectors is not None and not nlp.vocab.vectors.size:
        raise SettingsError(f"The pipeline {vectors} has no static vectors.")
    # It will learn their dependencies from the treebank, and so need not from a starter.
    with nlp.select_pipes(disable=nlp.pipe_names):
        nlp.add_pipe(FACTORY, config=dict(settings.config))
    if settings.architecture.encoder is not None and (model := parser_of(nlp).model):
        fetch(model.get_ref("tok2vec"))
    nlp.meta["name"] = "disco_" + settings.grammar.preset.replace("-", "_")
    return nlp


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
    nlp.meta.pop(META_KEY, None)  # It spoke of the parser that is gone.
    return nlp


def pipeline_of(grammar: Grammar, lang: str, settings: Mapping[str, Any]) -> Language:
    """Wrap a grammar that was not trained here."""
    nlp = blank(lang)
    nlp.add_pipe(FACTORY, config=component_config(settings))
    nlp.meta["name"] = "disco_imported"
    parser_of(nlp).grammar = grammar
    adapt_tokenizer(nlp, ([word] for word in grammar.lexicon.known.word))
    return nlp
