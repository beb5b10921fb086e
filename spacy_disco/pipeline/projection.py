"""Trees without a grammar: the projection of a Doc's Universal Dependencies."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from spacy.attrs import DEP, HEAD, MORPH, POS, TAG
from spacy.tokens import Doc, Span

from ..errors import AnnotationError, ModelError, SettingsError
from ..treebanks.schemes.universal.projection import project
from ..treebanks.schemes.universal.words import CycleError, Word, foreign_relations
from ..trees import Tree
from ..trees.records import encode
from .analyses import Analyses
from .doc.lemmas import with_lemmas
from .doc.words import DocColumns, Words
from .inputs.constraints import Item
from .inputs.upstream import Upstream
from .settings import ComponentSettings
from .starters import no_grammar
from .storage import HOW_TO_TRAIN

_NO_CHOICE = (
    "disco_parser has no grammar here: it projects one tree from the dependencies, and cannot "
    "obey constraints. Correct the dependencies, or give it a grammar. "
)


class Projector:
    """It stands in for a `Predictor`, and has no state."""

    def __init__(self, settings: ComponentSettings, lang: str, upstream: Upstream | None) -> None:
        self._settings, self._lang = settings, lang
        # A parser's own list tells its scheme more surely than a short Doc does.
        self._declared = upstream.relations if upstream else frozenset()
        self._require_universal(self._declared)
        if settings.dependencies == "ignore":
            raise no_grammar(lang)
        if settings.constraints is not None:
            raise SettingsError(_NO_CHOICE + HOW_TO_TRAIN.format(lang=lang))

    def analyse(self, docs: Sequence[Doc]) -> Iterator[Analyses]:
        for doc in docs:
            columns = DocColumns(doc)
            sentences = columns.sentences()
            trees = self._trees(columns, sentences)
            yield Analyses.of(doc, sentences, list(map(encode, trees)))

    def reparse(self, sentence: Span, require: Iterable[Item], forbid: Iterable[Item]) -> Tree:
        if [*require, *forbid]:
            raise ModelError(_NO_CHOICE + HOW_TO_TRAIN.format(lang=self._lang))
        if all(token.is_space for token in sentence):
            raise AnnotationError(f"There are no words to parse in {sentence.text!r}.")
        columns = DocColumns(sentence.doc)
        words = columns.words(sentence.start, sentence.end)
        [tree] = self._trees(columns, [words])
        return with_lemmas(tree, [sentence.doc[index] for index in words.tokens])

    def _trees(self, columns: DocColumns, sentences: list[Words]) -> Iterator[Tree]:
        doc, relations = columns.doc, columns.relations()
        if sentences and not relations:
            raise self._no_dependencies()
        if not self._declared:
            self._require_universal(relations)
        rows = doc.to_array([HEAD, DEP, POS, TAG, MORPH]).reshape(-1, 5)
        heads = [index + offset for index, offset in enumerate(rows[:, 0].view("int64").tolist())]
        hashes = rows[:, 1:].tolist()
        for sentence in sentences:
            try:
                tree = project(_words(doc, sentence, heads, hashes))
            except CycleError as error:
                raise AnnotationError(f"This Doc's dependencies have {error}.") from None
            for leaf in tree.leaves:
                leaf.morph = None  # It stays on the tokens.
            yield tree.continuous() if self._settings.continuous else tree

    def _require_universal(self, relations: Iterable[str]) -> None:
        if foreign := foreign_relations(relations):
            raise ModelError(
                "Without a grammar, disco_parser makes its phrases from Universal Dependencies, "
                f"but this pipeline's relations are of another scheme ({', '.join(foreign[:5])}). "
                "Add it to a pipeline that parses into UD. Or train a grammar, which can learn any "
                "scheme, with `spacy-disco train TREEBANK --behind PIPELINE --output DIR`; the "
                "treebank may be a .conllu file from universaldependencies.org."
            )

    def _no_dependencies(self) -> ModelError:
        if self._settings.scheme == "auto":
            return no_grammar(self._lang)
        return ModelError(
            "disco_parser has scheme='universal', but this Doc has no dependencies. Put a parser "
            "of Universal Dependencies before it, or leave out the setting."
        )


def _words(doc: Doc, sentence: Words, heads: list[int], hashes: list[Any]) -> list[Word]:
    places = {token: place for place, token in enumerate(sentence.tokens)}
    within = range(*sentence.bounds)
    words = []
    for token, text in zip(sentence.tokens, sentence.texts, strict=True):
        relation, pos, tag, morph = map(doc.vocab.strings.__getitem__, hashes[token])
        head = heads[token]
        for _ in within:  # White space is no leaf, but a parser may hang words from it.
            if head in places or head not in within:
                break
            head = heads[head]
        place = -1 if head == token else places.get(head, -1)
        words.append(Word(text, str(pos or tag or "X"), place, str(relation or "dep"), str(morph)))
    return words
