"""Running the components before ours over known trees, to learn what their dependencies mean."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile, tee

from spacy.language import Language
from spacy.tokens import Doc
from spacy.vocab import Vocab

from ...scorers.base import Dependencies
from ...trees import Tree
from ..corpus import sentence_doc
from ..doc.words import DocColumns

_BATCH_SIZE = 128


@dataclass(frozen=True)
class Upstream:
    vocab: Vocab
    components: tuple[Callable[[Doc], Doc], ...]
    parsers: tuple[object, ...]

    @property
    def relations(self) -> frozenset[str]:
        """The labels that its dependency parser declares. One that is being loaded has none yet."""
        return frozenset().union(*(getattr(parser, "labels", ()) for parser in self.parsers))

    @classmethod
    def before(
        cls, component: object, nlp: Language, among: Sequence[str] | None = None
    ) -> "Upstream":
        """The enabled ones, or those `among` these names. All, if `nlp` lacks the component."""
        earlier = takewhile(lambda named: named[1] is not component, nlp.components)
        running = [
            name for name, _ in earlier if name in (nlp.pipe_names if among is None else among)
        ]
        assigns = {name: set(nlp.get_pipe_meta(name).assigns) for name in running}
        parsers = [name for name in running if "token.dep" in assigns[name]]
        # What follows the parser and the tagger, such as an entity recognizer, only costs time.
        while parsers and assigns[running[-1]].isdisjoint({"token.dep", "token.tag"}):
            running.pop()
        return cls(nlp.vocab, tuple(map(nlp.get_pipe, running)), tuple(map(nlp.get_pipe, parsers)))

    def examples(self, trees: Iterable[Tree]) -> Iterator[tuple[Tree, Dependencies]]:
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
                    yield tree, Dependencies(words.texts, *columns.arcs(words))
