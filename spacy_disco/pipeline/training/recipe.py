"""From a treebank and settings to a trained pipeline."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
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
from ..loading import parser_of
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

    @classmethod
    def of(cls, lang: str, assignments: Iterable[str]) -> "Recipe":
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
        nlp = blank(lang)
        nlp.add_pipe(FACTORY, config=config)
        nlp.meta["name"] = "disco_" + settings.preset.replace("-", "_")
        return cls(nlp, settings, schedule if settings.parts.has_network else None)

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
            adapt_tokenizer(self.nlp, map(overt_words, trees))
            if self.schedule is not None:
                trees = [resolve_traces(t.copy(), self.settings.reattach) for t in trees if t.words]
                docs = [tree_to_doc(self.nlp.vocab, tree) for tree in trees]
                fix_random_seed(self.settings.seed)
                parser.initialize_scorer(trees, docs)
            del trees
        if self.schedule is None:
            yield ""
            return
        examples = [Example(doc, doc) for doc in docs]
        for epoch, loss in enumerate(
            run_epochs(parser, examples, self.schedule, self.settings.seed, progress), 1
        ):
            yield f"Epoch {epoch}, loss {loss:.3f}. "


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
