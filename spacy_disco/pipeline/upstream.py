"""The components before ours, whose tags and dependencies are evidence."""

import gc
import weakref
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import tee

from spacy.language import Language
from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..scorers.dependencies.scorer import DependencyParse
from ..trees import Tree
from .corpus import sentence_doc
from .doc.words import DocColumns

_BATCH_SIZE = 128


@dataclass(frozen=True)
class Upstream:
    vocab: Vocab
    components: tuple[Callable[[Doc], Doc], ...]
    relations: frozenset[str]
    """The labels of its dependency parser, if that declares them."""

    @classmethod
    def before(cls, component: object, nlp: Language) -> "Upstream":
        names = [name for name, other in nlp.components if other is component]
        earlier = nlp.component_names[: nlp.component_names.index(names[0])]
        running = [name for name in earlier if name not in nlp.disabled]
        assigns = {name: set(nlp.get_pipe_meta(name).assigns) for name in running}
        parsers = [name for name in running if "token.dep" in assigns[name]]
        # What follows the parser and the tagger, such as an entity recognizer, only costs time.
        while parsers and assigns[running[-1]].isdisjoint({"token.dep", "token.tag"}):
            running.pop()
        labels = (getattr(nlp.get_pipe(name), "labels", ()) for name in parsers)
        return cls(nlp.vocab, tuple(map(nlp.get_pipe, running)), frozenset().union(*labels))

    def examples(self, trees: Iterable[Tree]) -> Iterator[tuple[Tree, DependencyParse]]:
        """Each tree with the dependency parse of its words, unless they were retokenized."""
        originals, sources = tee(trees)
        docs: Iterable[Doc] = (sentence_doc(self.vocab, tree.words) for tree in sources)
        for component in self.components:
            pipe = getattr(component, "pipe", None)
            docs = pipe(docs, batch_size=_BATCH_SIZE) if pipe else map(component, docs)
        for tree, doc in zip(originals, docs, strict=True):
            if len(doc) == len(tree) and doc.has_annotation("DEP"):
                columns = DocColumns(doc)
                words = columns.words(0, len(doc))
                if len(words.texts) == len(tree):
                    yield tree, DependencyParse(words.texts, *columns.arcs(words))


class PipelineFinder:
    """Finds the pipeline that a component is in. spaCy does not tell one that it has sourced."""

    def __init__(self, likely: Language | None = None) -> None:
        self._likely = None if likely is None else weakref.ref(likely)
        self._searched: Vocab | None = None

    def find(self, component: object, vocab: Vocab) -> Language | None:
        def has_it(nlp: Language | None) -> bool:
            if nlp is None or getattr(nlp, "vocab", None) is not vocab:
                return False
            return any(other is component for _, other in nlp.components)

        if has_it(nlp := self._likely() if self._likely else None):
            return nlp
        if self._searched is vocab:
            return None
        pipelines = (found for found in gc.get_objects() if issubclass(type(found), Language))
        nlp = next(filter(has_it, pipelines), None)
        self._likely, self._searched = (weakref.ref(nlp), None) if nlp else (self._likely, vocab)
        return nlp
