"""The `disco_parser` component. It speaks spaCy's protocol and leaves the parsing to `Parser`."""

import warnings
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from threading import RLock
from typing import Any

from spacy.language import Language
from spacy.pipeline import TrainablePipe
from spacy.tokens import Doc
from spacy.training import Example, validate_examples, validate_get_examples
from spacy.util import minibatch
from spacy.vocab import Vocab
from thinc.api import Model, Optimizer, set_dropout_rate

from .._util.atomic import atomic_file
from .._util.memory import paused_collector
from ..errors import ModelError, SettingsError
from ..grammars.grammar import Grammar
from ..grammars.parts import Part
from ..grammars.presets import DEFAULT_NETWORK_PRESET, DEFAULT_PRESET
from ..grammars.settings import GrammarSettings
from ..grammars.storage.container import format_of, seal, unseal
from ..grammars.storage.storage import grammar_from_dict, grammar_to_dict
from ..parsing.parser import Parser
from ..parsing.settings import ParserSettings
from ..scorers.network.optimizing import apply_gradients
from ..scorers.network.scorer import Batch, Logits
from ..scorers.network.storage import scorer_from_dict, scorer_to_dict
from ..scorers.network.targets import OutputLabels
from ..treebanks.schemes.plausibility import warn_if_implausible
from ..trees import Tree
from .analyses import Analysis, analyse, store
from .calibration import Calibration
from .corpus import gold_trees
from .dependency_scoring import DependencyScoring, Learned
from .doc.benepar import register_benepar_extensions
from .doc.extensions import register_extensions
from .doc.tokens import set_heads, set_tags
from .inputs.evidence import EvidenceParser
from .listeners import ListenerCheck
from .loading import MODEL_FILE, find_model_file, starter_grammar, warn_of_starter
from .overrides import is_overridden, search_settings, settle
from .settings import ComponentSettings
from .span_scoring import SpanScoring
from .upstream import Upstream

__all__ = ["Analysis", "ComponentSettings", "DiscoParser"]


class DiscoParser(TrainablePipe):
    """The `disco_parser` component, which gives each sentence a constituency tree.

    Make one with `nlp.add_pipe`. It has the methods of spaCy's `TrainablePipe`.

    Args:
        vocab: The pipeline's vocabulary.
        name: The component's name in the pipeline.
        lang: The language whose starter stands in for a trained grammar.
        model: A span scorer, which makes the component trainable.
        search: The settings of the search, such as `threshold`.
        scorer: What `nlp.evaluate` calls.
        nlp: The pipeline, whose earlier components it may learn from.
        **settings: The other settings of the component, such as `tags`.

    Examples:
        >>> parser = nlp.get_pipe("disco_parser")
        >>> "VP" in parser.labels
        True
    """

    def __init__(
        self,
        vocab: Vocab,
        name: str = "disco_parser",
        *,
        lang: str = "xx",
        model: Model | None = None,
        search: Mapping[str, Any] | None = None,
        scorer: Callable | None = None,
        nlp: Language | None = None,
        **settings: Any,
    ) -> None:
        self.vocab, self.name, self.model, self.scorer = vocab, name, model, scorer
        self.cfg: dict[str, Any] = {}
        self._lang = lang
        self._nlp = None if nlp is None else weakref.ref(nlp)
        self._listeners = ListenerCheck(self)
        self._settings = ComponentSettings.of(settings)
        self._search = ParserSettings.of(search or {})
        self._search.warn_of_unused()
        self._grammar: Grammar | None = None
        self._parser: Parser | None = None
        self._span_scoring: SpanScoring | None = None
        self._dependency_scoring = DependencyScoring(self, lang, nlp)
        self._evidence_parsers: dict[Learned | None, EvidenceParser] = {}
        self._starter: Grammar | None = None
        self.calibration: Calibration | None = None
        self._loading = RLock()
        register_extensions()
        if self._settings.benepar_names:
            register_benepar_extensions()

    @property
    def grammar(self) -> Grammar:
        """The trained grammar, else the one that the settings name, else the starter.

        It is found on first use: a saved pipeline must open where the settings' path is gone.
        """
        with self._loading:
            if self._grammar is None and self._settings.grammar is not None:
                file = find_model_file(self._settings.grammar)
                self._restore(_read(file), str(file))
            return self._grammar or self._starter or starter_grammar(self._lang)

    @grammar.setter
    def grammar(self, grammar: Grammar) -> None:
        with self._loading:
            self._grammar, self.calibration = grammar, None
            self._set_span_scoring(None)

    def _set_span_scoring(self, scoring: SpanScoring | None) -> None:
        """All else that was made for the grammar depends on it."""
        self._span_scoring, self._parser, self._evidence_parsers = scoring, None, {}
        self._dependency_scoring.forget()

    @property
    def parser(self) -> Parser:
        with self._loading:
            if self._parser is None:
                self._parser = Parser(self.grammar, self._search, self._network_parts())
            return self._parser

    def _network_parts(self) -> Sequence[Part] | None:
        if self._has_grammar:
            _ = self.grammar  # A grammar that the settings name may bring its own model.
        return None if self.model is None else self._trained().inventory.parts

    def _trained(self) -> SpanScoring:
        if self._span_scoring is None:
            raise ModelError(
                "The model of disco_parser has no weights. Call nlp.initialize with examples, "
                "or train it with `spacy train` or `spacy-disco train --preset neural`."
            )
        return self._span_scoring

    @property
    def labels(self) -> tuple[str, ...]:
        """The phrase labels, once there is a grammar."""
        try:
            return tuple(self.grammar.labels) if self._has_grammar else ()
        except ModelError:  # spaCy asks before `from_disk`, when the setting's path may be gone.
            return ()

    @property
    def _has_grammar(self) -> bool:
        return self._grammar is not None or self._settings.grammar is not None

    @property
    def is_trainable(self) -> bool:
        return self.model is not None

    @contextmanager
    def use_params(self, params: dict) -> Iterator[None]:
        with nullcontext() if self.model is None else self.model.use_params(params):
            yield

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        preset: str | None = None,
        settings: dict[str, Any] | None = None,
    ) -> None:
        """Learn the grammar from the examples' trees, unless the `grammar` setting names one.

        Args:
            get_examples: Returns examples whose reference Docs have trees.
            nlp: The pipeline that is being initialized.
            preset: The kind of parser. It is `double-dop` by default, or `neural` with a `model`.
            settings: Those of the grammar, such as `estimator`.
        """
        validate_get_examples(get_examples, "DiscoParser.initialize")
        default = DEFAULT_PRESET if self.model is None else DEFAULT_NETWORK_PRESET
        wanted = GrammarSettings.of({"preset": preset or default, **(settings or {})})
        if wanted.parts.has_network and self.model is None:
            raise SettingsError(
                f"The preset {wanted.preset} needs a `model`, as in training/{wanted.preset}.cfg."
            )
        if self._settings.grammar is not None and (preset or settings):
            warnings.warn(
                f"The {'preset has' if preset else 'settings have'} no effect: disco_parser takes "
                f"the grammar in {self._settings.grammar}, and learns none. Leave out one of them.",
                stacklevel=2,
            )
        elif self.model is not None:
            wanted.check_fits_network()
        if self._settings.grammar is not None and (
            self.model is None or (self.grammar and self._span_scoring)
        ):
            return
        if nlp is not None and nlp.config["training"]["max_epochs"] == -1:
            raise SettingsError(
                "With training.max_epochs = -1, spaCy would give disco_parser only 100 examples "
                "to learn its grammar from. Set it to 0."
            )
        with paused_collector():
            examples = list(get_examples())
            trees = gold_trees(examples)
            if trees and self._settings.grammar is None:
                warn_if_implausible(trees)
                self.grammar = Grammar.train(trees, wanted)
            if self.model is not None:
                self.initialize_scorer(trees, [example.predicted for example in examples])

    def initialize_scorer(self, trees: Sequence[Tree], docs: Sequence[Doc]) -> None:
        """Give the model fresh weights, for the grammar's labels and the words of the Docs."""
        if self.model is None:
            raise ModelError("This disco_parser has no model to initialize.")
        inventory = OutputLabels.learn(self.grammar, trees)
        self.model.initialize(X=Batch(docs, []), Y=inventory.no_logits())
        self._set_span_scoring(SpanScoring(self.model, inventory, self._search.max_length))

    def learn_dependencies(self, nlp: Language, trees: Iterable[Tree]) -> bool:
        """Learn from these trees how the earlier components' dependencies bear on phrases.

        Args:
            nlp: The pipeline that this component is in.
            trees: Trees in the scheme of the grammar, usually those that it was trained on.

        Returns:
            Whether those components give any dependencies.
        """
        upstream, parts = Upstream.before(self, nlp), self._network_parts()
        with self._loading:
            self._dependency_scoring.forget()
            return self._dependency_scoring.learn(upstream, trees, self.grammar, parts)

    def update(
        self,
        examples: Iterable[Example],
        *,
        drop: float = 0.0,
        sgd: Optimizer | None = None,
        losses: dict[str, float] | None = None,
    ) -> dict[str, float]:
        """Train the span scorer on a batch. Without one there is nothing to update."""
        losses = {} if losses is None else losses
        # The dependency parser may be in training too, and will not stay as it was.
        self._dependency_scoring.forget(from_starter_only=True)
        if self.model is None:
            return losses
        examples = list(examples)
        validate_examples(examples, "DiscoParser.update")
        losses.setdefault(self.name, 0.0)
        if not any(len(example.predicted) for example in examples):
            return losses
        set_dropout_rate(self.model, drop)
        loss = self._trained().backprop(examples)
        if sgd not in (None, False):
            self.finish_update(sgd)
        losses[self.name] += loss
        return losses

    def finish_update(self, sgd: Optimizer) -> None:
        """Apply the gradients. Of the word vectors, only those that were used are touched."""
        if self.model is not None:
            apply_gradients(self.model, sgd)

    def model_input(self, examples: Iterable[Example]) -> Batch:
        """What to give the model, for scores that `get_loss` can take."""
        return self._trained().batch(examples)[0]

    def get_loss(self, examples: Iterable[Example], scores: Logits) -> tuple[float, Logits]:
        """The loss for each word, and its gradient."""
        return self._trained().inventory.loss(scores, self._trained().batch(examples)[1])

    def __call__(self, doc: Doc) -> Doc:
        """As `pipe` does it, without the `Tree`s that `predict` would make."""
        if type(self).predict is not DiscoParser.predict:
            return super().__call__(doc)
        try:
            self.set_annotations([doc], self._analyses([doc]))
        except Exception as error:
            self.get_error_handler()(self.name, self, [doc], error)
        return doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        """Annotate each Doc as soon as it is parsed, while the threads go on with the next."""
        for docs in minibatch(stream, size=batch_size):
            try:
                self.set_annotations(docs, self._analyses(docs))
            except Exception as error:
                self.get_error_handler()(self.name, self, docs, error)
            else:
                yield from docs

    def predict(self, docs: Iterable[Doc]) -> list[list[Analysis]]:
        """Parse each sentence of each Doc, and leave the Docs as they are."""
        return list(map(list, self._analyses(list(docs))))

    def _analyses(self, docs: list[Doc]) -> Iterator[Sequence[Analysis]]:
        chosen: dict[Vocab | None, EvidenceParser] = {}

        def parser_for(doc: Doc) -> EvidenceParser:
            is_parsed = self._settings.dependencies == "auto" and doc.has_annotation("DEP")
            if (vocab := doc.vocab if is_parsed else None) not in chosen:
                chosen[vocab] = self._evidence_parser(vocab)
            return chosen[vocab]

        self._network_parts()
        self._listeners.check(self.model, docs)
        return analyse(
            docs, parser_for, self._span_scoring, self.calibration, self._settings.n_threads
        )

    def _evidence_parser(self, vocab: Vocab | None) -> EvidenceParser:
        """For Docs with dependencies, from the pipeline with this vocabulary; or for the others."""
        with self._loading:
            grammar, parts, is_starter = self.grammar, self._network_parts(), not self._has_grammar
            scoring = self._dependency_scoring
            learned = None if vocab is None else scoring.choose(vocab, grammar, parts)
            if learned not in self._evidence_parsers:
                if learned is None and is_starter:
                    warn_of_starter(self._lang)
                parser = (
                    Parser(grammar, self._search, learned.scorer.parts, has_chart=True)
                    if learned and not parts
                    else self.parser
                )
                self._evidence_parsers[learned] = EvidenceParser(
                    parser, self._settings, is_starter, bool(parts), learned
                )
            return self._evidence_parsers[learned]

    def set_annotations(self, docs: Iterable[Doc], analyses: Iterable[Sequence[Analysis]]) -> None:
        """Store what `predict` gave, with sentence boundaries where a Doc has none."""
        for doc, found in zip(docs, analyses, strict=True):
            store(doc, found)
            if self._settings.set_heads and len(doc):
                set_heads(doc)
            if self._settings.set_tags and len(doc):
                set_tags(doc)

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """The starter grammar is stored only if something was learned for it."""
        content: dict[str, Any] = {}
        with self._loading:
            learned = self._dependency_scoring.to_list() if "model" not in exclude else []
        if learned and not self._has_grammar:
            content["starter"] = grammar_to_dict(self.grammar)
        if self._has_grammar and "model" not in exclude:
            content["grammar"] = grammar_to_dict(self.grammar)
            if self.calibration is not None:
                content["calibration"] = self.calibration
            if self._span_scoring is not None:
                content["scorer"] = scorer_to_dict(
                    self._span_scoring.model, self._span_scoring.inventory
                )
        return seal(content | ({"dependencies": learned} if learned else {}))

    def from_bytes(self, bytes_data: bytes, *, exclude: Iterable[str] = ()) -> "DiscoParser":
        if "model" not in exclude:
            self._settle(bytes_data, None)
            self._restore(bytes_data, "The disco_parser's data")
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        file = Path(path) / MODEL_FILE
        if file.is_dir():
            raise ModelError(f"{file} is a folder. Save the pipeline somewhere else.")
        with atomic_file(file) as temporary:
            temporary.write_bytes(self.to_bytes(exclude=exclude))

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "DiscoParser":
        if "model" not in exclude and not is_overridden(self._settings.grammar, Path(path)):
            data = _read(file := Path(path) / MODEL_FILE)
            self._settle(data, Path(path))
            self._restore(data, str(file))
        return self

    def _settle(self, data: bytes, folder: Path | None) -> None:
        nlp = self._nlp and self._nlp()
        if nlp and (self.name, self) in nlp.components:
            config = nlp.get_pipe_config(self.name)
            settle(config, folder, is_old=format_of(data) <= 2)
            self._search = ParserSettings.of(search_settings(config))

    def _restore(self, data: bytes, name: str) -> None:
        content = unseal(data, name)
        if "grammar" in content:
            self.grammar = grammar_from_dict(content["grammar"], name)
        if "calibration" in content:
            self.calibration = Calibration.from_list(content["calibration"], name)
        if "scorer" in content:
            self.model, inventory = scorer_from_dict(
                content["scorer"], self.model, self.grammar, name
            )
            self._set_span_scoring(SpanScoring(self.model, inventory, self._search.max_length))
        if "starter" in content:
            self._starter = grammar_from_dict(content["starter"], name)
            self._set_span_scoring(self._span_scoring)
        if "dependencies" in content:
            self._dependency_scoring.from_list(content["dependencies"], name)

    def __reduce__(self) -> tuple:
        search = self._search.model_dump(exclude_unset=True)
        options = {"lang": self._lang, "search": search, "scorer": self.scorer}
        data = self.to_bytes()
        options |= {"model": self.model, **self._settings.model_dump()}
        return _unpickle, (self.vocab, self.name, options, data)


def _read(file: Path) -> bytes:
    if not file.is_file():
        raise ModelError(f"{file} is missing. Copy the pipeline again, whole.")
    return file.read_bytes()


def _unpickle(vocab: Vocab, name: str, options: dict[str, Any], data: bytes) -> DiscoParser:
    return DiscoParser(vocab, name, **options).from_bytes(data)
