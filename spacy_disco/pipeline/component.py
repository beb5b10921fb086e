"""The `disco_parser` component. It speaks spaCy's protocol and leaves the parsing to `Parser`."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from threading import RLock
from typing import Any, Literal

import numpy as np
from pydantic import Field
from spacy.attrs import DEP, HEAD
from spacy.language import Language
from spacy.pipeline import TrainablePipe
from spacy.tokens import Doc, Span, Token
from spacy.training import Example, validate_get_examples
from spacy.vocab import Vocab

from ..errors import AnnotationError, ModelError, SettingsError
from ..grammars.container import seal, unseal
from ..grammars.grammar import Grammar
from ..grammars.settings import GrammarSettings, Settings
from ..grammars.storage import grammar_from_dict, grammar_to_dict
from ..parsing.parser import Parser
from ..parsing.settings import ParserSettings
from ..treebanks import atomic_path
from ..trees import ROOT, Tree
from . import anchors
from .benepar import register_benepar_extensions
from .corpus import gold_trees
from .extensions import get_dependencies, register_extensions
from .sentences import sentences_with_words
from .sources import MODEL_FILE, find_model_file, starter_grammar

Analysis = tuple[Span, list[Token], Tree]
"""A sentence, its words and their tree."""


class ComponentSettings(Settings):
    grammar: str | None = None
    tags: Literal["auto", "doc", "lexicon"] = "auto"
    n_threads: int = Field(1, ge=1)
    set_heads: bool = False


class DiscoParser(TrainablePipe):
    """Gives each sentence a constituency tree. See docs/api.md for the settings."""

    def __init__(
        self,
        vocab: Vocab,
        name: str = "disco_parser",
        *,
        lang: str = "xx",
        search: Mapping[str, Any] | None = None,
        scorer: Callable | None = None,
        **settings: Any,
    ) -> None:
        self.vocab, self.name, self.model, self.scorer = vocab, name, None, scorer
        self.cfg: dict[str, Any] = {}
        self._lang = lang
        self._settings = ComponentSettings.of(settings)
        self._search = ParserSettings.of(search or {})
        self._grammar: Grammar | None = None
        self._parser: Parser | None = None
        self._loading = RLock()
        register_extensions()
        register_benepar_extensions()

    @property
    def grammar(self) -> Grammar:
        """The trained grammar, else the one that the settings name, else the starter.

        It is found on first use: a saved pipeline must open where the settings' path is gone.
        """
        with self._loading:
            if self._grammar is None and self._settings.grammar is not None:
                self._read(find_model_file(self._settings.grammar))
            return self._grammar or starter_grammar(self._lang)

    @grammar.setter
    def grammar(self, grammar: Grammar) -> None:
        with self._loading:
            self._grammar, self._parser = grammar, None

    @property
    def parser(self) -> Parser:
        with self._loading:
            if self._parser is None:
                self._parser = Parser(self.grammar, self._search)
            return self._parser

    @property
    def labels(self) -> tuple[str, ...]:
        """The phrase labels, once there is a grammar."""
        try:
            symbols = self.grammar.rules.symbols if self._has_grammar else ()
        except ModelError:  # spaCy asks before `from_disk`, when the setting's path may be gone.
            return ()
        return tuple(sorted({symbol.label for symbol in symbols if not symbol.is_tag} - {ROOT}))

    @property
    def _has_grammar(self) -> bool:
        return self._grammar is not None or self._settings.grammar is not None

    @property
    def is_trainable(self) -> bool:
        return False

    @contextmanager
    def use_params(self, params: dict) -> Iterator[None]:
        yield

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        preset: str = "double-dop",
        settings: dict[str, Any] | None = None,
    ) -> None:
        """Learn the grammar from the examples' trees, unless the `grammar` setting names one."""
        validate_get_examples(get_examples, "DiscoParser.initialize")
        wanted = GrammarSettings.of({"preset": preset, **(settings or {})})
        if self._settings.grammar is not None:
            return
        if nlp is not None and nlp.config["training"]["max_epochs"] == -1:
            raise SettingsError(
                "With training.max_epochs = -1, spaCy would give disco_parser only 100 examples "
                "to learn its grammar from. Set it to 0."
            )
        if trees := gold_trees(get_examples()):
            self.grammar = Grammar.train(trees, wanted)

    def predict(self, docs: Iterable[Doc]) -> list[list[Analysis]]:
        """Parse each sentence of each Doc."""
        sentences = [list(sentences_with_words(doc)) for doc in docs]
        inputs = [self._input(words) for found in sentences for _, words in found]
        trees = iter(self._parse_all(inputs))
        return [[(span, words, next(trees)) for span, words in found] for found in sentences]

    def _input(self, words: Sequence[Token]) -> tuple[list[str], list[str] | None]:
        tags = None if self._settings.tags == "lexicon" else [word.tag_ for word in words]
        if self._settings.tags == "doc" and not any(tags or ()):
            raise AnnotationError(
                "disco_parser has tags='doc', but this Doc has no tags. Put a tagger before it, "
                "or set tags='auto'."
            )
        return [word.text for word in words], tags

    def _parse_all(self, inputs: list[tuple[list[str], list[str] | None]]) -> list[Tree]:
        keep_tags = self._settings.tags == "doc"
        if self._settings.n_threads == 1 or len(inputs) < 2:
            return [self.parser.parse(words, tags, keep_tags) for words, tags in inputs]
        pool = ThreadPoolExecutor(self._settings.n_threads)
        try:
            # The longest go first, so that the threads finish together.
            order = sorted(range(len(inputs)), key=lambda index: -len(inputs[index][0]))
            jobs = {i: pool.submit(self.parser.parse, *inputs[i], keep_tags) for i in order}
            return [jobs[index].result() for index in range(len(inputs))]
        finally:
            pool.shutdown(wait=False, cancel_futures=True)

    def set_annotations(self, docs: Iterable[Doc], analyses: Iterable[list[Analysis]]) -> None:
        for doc, found in zip(docs, analyses, strict=True):
            anchors.clear(doc)
            for sentence, words, tree in found:
                anchors.store(sentence, tree, words)
            if self._settings.set_heads and len(doc):
                _set_heads(doc)

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """The starter grammar is not stored: it is built again on first use."""
        is_kept = self._has_grammar and "model" not in exclude
        return seal({"grammar": grammar_to_dict(self.grammar)} if is_kept else {})

    def from_bytes(self, bytes_data: bytes, *, exclude: Iterable[str] = ()) -> "DiscoParser":
        if "model" not in exclude:
            self._restore(bytes_data, "The disco_parser's data")
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        with atomic_path(Path(path) / MODEL_FILE) as temporary:
            temporary.write_bytes(self.to_bytes(exclude=exclude))

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "DiscoParser":
        if "model" not in exclude:
            self._read(Path(path) / MODEL_FILE)
        return self

    def _read(self, file: Path) -> None:
        if not file.is_file():
            raise ModelError(f"{file} is missing. Copy the pipeline again, whole.")
        self._restore(file.read_bytes(), str(file))

    def _restore(self, data: bytes, name: str) -> None:
        content = unseal(data, name)
        if "grammar" in content:
            self.grammar = grammar_from_dict(content["grammar"], name)

    def __reduce__(self) -> tuple:
        search = self._search.model_dump(exclude_unset=True)
        options = {"lang": self._lang, "search": search, "scorer": self.scorer}
        options |= self._settings.model_dump()
        return _unpickle, (self.vocab, self.name, options, self.to_bytes())


def _unpickle(vocab: Vocab, name: str, options: dict[str, Any], data: bytes) -> DiscoParser:
    return DiscoParser(vocab, name, **options).from_bytes(data)


def _set_heads(doc: Doc) -> None:
    strings = doc.vocab.strings
    rows = [((head - i) % 2**64, strings.add(label)) for head, i, label in get_dependencies(doc)]
    doc.from_array([HEAD, DEP], np.array(rows, np.uint64))  # type: ignore[arg-type]
