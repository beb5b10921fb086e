"""From a treebank and settings to a trained pipeline."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from spacy.language import Language

from ..grammars.grammar import Grammar
from ..grammars.progress import Progress, silent
from ..grammars.settings import GrammarSettings
from ..trees import Tree
from .corpus import blank
from .pipelines import FACTORY, component_config, parse_assignments, parser_of
from .tokenization import adapt_tokenizer


@dataclass(frozen=True)
class Recipe:
    """An untrained pipeline and its settings, all checked before any tree is read."""

    nlp: Language
    settings: GrammarSettings

    @classmethod
    def of(cls, lang: str, assignments: Iterable[str]) -> "Recipe":
        values = parse_assignments(assignments, also=GrammarSettings.model_fields)
        chosen = {key: values.pop(key) for key in GrammarSettings.model_fields if key in values}
        settings = GrammarSettings.of(chosen)
        nlp = blank(lang)
        nlp.add_pipe(FACTORY, config=component_config(values))
        nlp.meta["name"] = "disco_" + settings.preset.replace("-", "_")
        return cls(nlp, settings)

    def train(self, trees: Iterable[Tree], progress: Progress = silent) -> Language:
        sentences: list[list[str]] = []

        def noting_words() -> Iterator[Tree]:
            for tree in trees:
                sentences.append(tree.words)
                yield tree

        parser_of(self.nlp).grammar = Grammar.train(noting_words(), self.settings, progress)
        adapt_tokenizer(self.nlp, sentences)
        return self.nlp
