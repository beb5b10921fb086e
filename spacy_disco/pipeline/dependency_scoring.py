"""The scorers over dependencies that a component has, and the choice of one for a Doc."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from pydantic import TypeAdapter
from spacy.language import Language
from spacy.vocab import Vocab

from ..errors import ModelError
from ..grammars.grammar import Grammar
from ..grammars.lexicon.foreignness import Foreignness
from ..grammars.parts import Part
from ..scorers.dependencies.scorer import DependencyScorer
from ..scorers.dependencies.storage import dependency_scorer_from_dict, dependency_scorer_to_dict
from ..trees import Tree
from .loading import starter_trees
from .upstream import PipelineFinder, Upstream

_SAME_SCHEME = 0.7
"""Two parsers that share this much of their relations are taken to follow one scheme."""


@dataclass(frozen=True, eq=False)
class Learned:
    scorer: DependencyScorer
    relations: frozenset[str]
    """Those of the dependency parser that it was learned behind."""
    foreignness: Foreignness | None
    """For a scorer from the starter: how little the grammar knows of sentences like a given one."""

    def fits(self, upstream: Upstream) -> bool:
        shared, either = self.relations & upstream.relations, self.relations | upstream.relations
        return len(shared) >= _SAME_SCHEME * len(either)


class DependencyScoring:
    """Not for several threads at once: the component holds its lock."""

    def __init__(self, component: object, lang: str, nlp: Language | None) -> None:
        self.learned: list[Learned] = []
        self._component, self._lang = component, lang
        self._finder = PipelineFinder(nlp)
        self._tried: list[Upstream] = []

    def choose(
        self, vocab: Vocab, grammar: Grammar, parts: Sequence[Part] | None
    ) -> Learned | None:
        """The scorer for the pipeline with this vocabulary. It may have to be learned first."""
        nlp = self._finder.find(self._component, vocab)
        upstream = nlp and Upstream.before(self._component, nlp)
        if not upstream or not upstream.components:  # The Doc was parsed somewhere else.
            return next(iter(self.learned), None)
        if not any(known.fits(upstream) for known in self.learned) and upstream not in self._tried:
            self._tried.append(upstream)
            self._learn_from_starter(upstream, grammar, parts)
        return next((known for known in self.learned if known.fits(upstream)), None)

    def learn(
        self,
        upstream: Upstream,
        trees: Iterable[Tree],
        grammar: Grammar,
        parts: Sequence[Part] | None,
        foreignness: Foreignness | None = None,
    ) -> bool:
        """Returns whether the pipeline gave the trees' words any dependencies."""
        scorer = DependencyScorer.learn(grammar, upstream.examples(trees), parts)
        if scorer is not None:
            self.learned.append(Learned(scorer, upstream.relations, foreignness))
        return scorer is not None

    def _learn_from_starter(
        self, upstream: Upstream, grammar: Grammar, parts: Sequence[Part] | None
    ) -> None:
        trees = starter_trees(self._lang, grammar.settings.scheme)
        if not trees or grammar.settings.parts.rules == "hybrid":
            return
        foreignness = Foreignness.learn(grammar.lexicon, (tree.words for tree in trees))
        try:
            self.learn(upstream, trees, grammar, parts, foreignness)
        except Exception as error:  # A user's component may expect more of a Doc than its words.
            warnings.warn(
                "disco_parser cannot use this pipeline's dependencies. It learns what they mean by "
                "running the earlier components over sentences of its own, and they raised "
                f"{error!r}. Put it right after the dependency parser, "
                "or set dependencies='ignore'.",
                stacklevel=1,
            )

    def forget(self, from_starter_only: bool = False) -> None:
        self.learned = [k for k in self.learned if from_starter_only and not k.foreignness]
        self._tried.clear()

    def to_list(self) -> list[dict[str, Any]]:
        return [
            dependency_scorer_to_dict(known.scorer)
            | {"relations": sorted(known.relations)}
            | {"foreignness": known.foreignness and asdict(known.foreignness)}
            for known in self.learned
        ]

    def from_list(self, stored: Iterable[dict[str, Any]], name: str) -> None:
        try:
            self.learned = [
                Learned(
                    dependency_scorer_from_dict(content),
                    frozenset(map(str, content["relations"])),
                    TypeAdapter(Foreignness | None).validate_python(content["foreignness"]),
                )
                for content in stored
            ]
        except (ValueError, TypeError, LookupError, AttributeError) as error:
            cause = str(error).splitlines()[0]
            raise ModelError(f"{name} is damaged ({cause}). Train it again.") from None
