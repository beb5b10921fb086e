"""A pipeline that the server's threads can share."""

from collections.abc import Iterable
from functools import lru_cache
from threading import Lock

from spacy.tokens import Doc

from ..errors import ModelError
from ..pipeline.batch import parse_passages
from ..pipeline.corpus import sentence_doc
from ..pipeline.inputs.constraints import KnownLabels
from ..pipeline.inputs.upstream import Upstream
from ..pipeline.loading import load_pipeline, parser_of
from ..treebanks.schemes.labels import UNIVERSAL
from ..treebanks.schemes.universal.words import RELATIONS, TAGS
from ..treebanks.texts.passages import Passage
from ..trees import Tree
from .editing.reparsing import Constraint

N_BEST = 5


class SharedParser:
    """One call runs at a time, since a batch frees the strings that were made while it ran."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.nlp = load_pipeline(name, {"n_best": N_BEST}, may_add=True)
        self.lang = self.nlp.lang or "xx"
        self._component = parser_of(self.nlp)
        self.upstream = Upstream.before(self._component, self.nlp)
        self.grammar = None if self._component.is_projection else self._component.grammar
        if self.grammar is None:
            self.scheme = UNIVERSAL.name
            self.phrase_labels, self.tags = frozenset(UNIVERSAL.head_children), TAGS
            self.functions = RELATIONS - {"root"}
        else:
            self.scheme = self.grammar.settings.scheme
            self.phrase_labels, self.tags = KnownLabels.of(self.grammar)
            self.functions = frozenset(filter(None, self.grammar.functions.labels))
        self._lock = Lock()
        # A sentence is parsed again many times, and its tags and dependencies stay the same.
        self._prepared = lru_cache(maxsize=32)(self._prepare)
        self.parse([Passage("a b", name, 1)])  # The first parse builds the tables, and is slow.

    @property
    def description(self) -> str:
        if self.grammar is None:
            return "trees projected from its dependencies"
        if not self._component.labels:
            return "the starter grammar"
        return f"a {self.grammar.settings.preset} grammar"

    def parse(self, passages: Iterable[Passage]) -> list[Tree]:
        with self._lock:
            return [tree for tree in parse_passages(self.nlp, passages) if tree.words]

    def reparse(
        self, words: list[str], require: list[Constraint], forbid: list[Constraint]
    ) -> Tree:
        """A tree over exactly these tokens."""
        if self.grammar is None:
            raise ModelError(
                f"{self.name} has no grammar, so it cannot parse around your edits. "
                "Edit by hand. Retraining gives it a grammar."
            )
        with self._lock:
            tree = self._component.reparse(self._prepared(tuple(words))[:], require, forbid)
        if tree.words != words:
            raise ModelError(
                f"{self.name} changes the tokens of this sentence, so it cannot parse it again."
            )
        return tree

    def _prepare(self, words: tuple[str, ...]) -> Doc:
        doc = sentence_doc(self.nlp.vocab, list(words))
        for component in self.upstream.components:
            doc = component(doc)
        return doc
