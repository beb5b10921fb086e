"""The `disco_parser` component. It speaks spaCy's protocol, and holds a `ParserModel`."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from pathlib import Path
from threading import RLock
from typing import Any

from spacy.language import Language
from spacy.pipeline import TrainablePipe
from spacy.tokens import Doc, Span
from spacy.training import Example, validate_examples, validate_get_examples
from spacy.util import minibatch
from spacy.vocab import Vocab
from thinc.api import Model, Optimizer, set_dropout_rate

from .._util.memory import paused_collector
from ..errors import ModelError, SettingsError
from ..grammars.grammar import Grammar
from ..parsing.parser import Parser
from ..scorers.base import Scorer
from ..scorers.network.adapter import NetworkScorer
from ..scorers.network.optimizing import apply_gradients
from ..scorers.network.scorer import Batch, Logits
from ..scorers.network.transformer.encoder import shim_of
from ..treebanks.schemes.plausibility import warn_of_treebank
from ..trees import Tree
from .analyses import Analysis, store
from .calibration import Calibration
from .corpus import gold_trees
from .doc.benepar import register_benepar_extensions
from .doc.extensions import register_extensions
from .doc.tokens import set_heads, set_tags
from .holder import ModelHolder
from .inputs.constraints import Item
from .inputs.upstream import Upstream
from .listeners import ListenerCheck
from .model import ParserModel
from .predict import Predictor
from .projection import Projector
from .schemes import learn_scheme
from .settings import NAMED, ComponentSettings, SearchConfig, grammar_settings
from .supervision import Supervisor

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
        self.extra_scorers: list[Scorer] = []
        self._settings = ComponentSettings.of({k: v for k, v in settings.items() if k not in NAMED})
        config = SearchConfig.of({**settings, "search": search})
        self._holder = ModelHolder(lang, self._settings, config)
        self._holder.search.warn_of_unused()
        if self._settings.continuous:
            self.cfg["continuous"] = True  # spaCy hands `cfg` to the scorer.
        self._listeners = ListenerCheck(vocab, nlp)
        self._predictor: Predictor | None = None
        self._supervisor: Supervisor | None = None
        self._loading = RLock()
        register_extensions()
        if self._settings.benepar_names:
            register_benepar_extensions()
        self._upstream = Upstream.before(self, nlp) if nlp is not None else None
        if self._upstream:
            self._holder.meet(self._upstream, self.model)
            self._adopt_network()

    @property
    def is_projection(self) -> bool:
        """Whether its trees are projected from Universal Dependencies, with no grammar."""
        return self._holder.projects(self.model)

    @property
    def _parser_model(self) -> ParserModel:
        with self._loading:
            is_new, learned = self._holder.current is None, self._holder.get(self.model)
            if is_new:
                self._adopt_network()
            return learned

    def _adopt_network(self) -> None:
        """A stored model may bring one that the config does not have."""
        if self._holder.current and self._holder.current.network:
            self.model = self._holder.current.network.model

    @property
    def grammar(self) -> Grammar:
        """The trained grammar, else the one that the settings name, else the starter."""
        return self._parser_model.grammar

    @grammar.setter
    def grammar(self, grammar: Grammar) -> None:
        self._holder.start_with(grammar)

    @property
    def calibration(self) -> Calibration | None:
        return self._parser_model.calibration

    @calibration.setter
    def calibration(self, calibration: Calibration | None) -> None:
        self._holder.current = replace(self._parser_model, calibration=calibration)

    @property
    def parser(self) -> Parser:
        return self._ready().parser

    def _ready(self) -> ParserModel:
        learned = self._parser_model
        if self.model is not None and learned.network is None:
            raise ModelError(
                "The model of disco_parser has no weights. Call nlp.initialize with examples, "
                "or train it with `spacy train` or `spacy-disco train --preset neural`."
            )
        return learned

    @property
    def labels(self) -> tuple[str, ...]:
        """The phrase labels, once there is a grammar."""
        if self._holder.current is None and self._settings.grammar is None:
            return ()
        try:
            return () if self._parser_model.is_starter else tuple(self.grammar.labels)
        except ModelError:  # spaCy asks before `from_disk`, when the setting's path may be gone.
            return ()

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
        is_given = self._settings.grammar is not None
        wanted = grammar_settings(preset, settings, self.model is not None)
        if is_given and (preset or settings):
            warnings.warn(
                f"The {'preset has' if preset else 'settings have'} no effect: disco_parser takes "
                f"the grammar in {self._settings.grammar}, and learns none. Leave out one of them.",
                stacklevel=2,
            )
        elif self.model is not None:
            wanted.check_fits_network()
        if is_given and (self.model is None or self._parser_model.network):
            return
        if nlp is not None and nlp.config["training"]["max_epochs"] == -1:
            raise SettingsError(
                "With training.max_epochs = -1, spaCy would give disco_parser only 100 examples "
                "to learn its grammar from. Set it to 0."
            )
        with paused_collector():
            examples = list(get_examples())
            trees = gold_trees(examples)
            if trees and not is_given:
                warn_of_treebank(trees, wanted.scheme, wanted.head_rules)
                self.grammar = Grammar.train(trees, wanted)
            if self.model is not None:
                self.initialize_scorer(trees, [example.predicted for example in examples])
            if trees and nlp is not None and self._settings.dependencies == "auto":
                # Any other dependency parser is about to be trained, and has nothing to teach yet.
                frozen = Upstream.before(self, nlp, nlp.config["training"]["frozen_components"])
                if frozen.relations:
                    self._learn_dependencies(frozen, trees)

    def initialize_scorer(self, trees: Sequence[Tree], docs: Sequence[Doc]) -> None:
        """Give the model fresh weights, for the grammar's labels and the words of the Docs."""
        if self.model is None:
            raise ModelError("This disco_parser has no model to initialize.")
        network = NetworkScorer.initialized(self.model, self.grammar, trees, docs)
        self._holder.add_network(self._parser_model, network, sum(map(len, trees)))

    def learn_dependencies(self, nlp: Language, trees: Iterable[Tree]) -> bool:
        """Learn from these trees how the earlier components' dependencies bear on phrases.

        Args:
            nlp: The pipeline that this component is in.
            trees: Trees in the scheme of the grammar, usually those that it was trained on.

        Returns:
            Whether those components give any dependencies.
        """
        return self._learn_dependencies(Upstream.before(self, nlp), trees)

    def _learn_dependencies(self, upstream: Upstream, trees: Iterable[Tree]) -> bool:
        learned = learn_scheme(self.grammar, upstream, trees)
        if learned is not None:
            self._holder.current = replace(self._parser_model, dependency_models=(learned,))
        return learned is not None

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
        if self.model is None:
            return losses
        examples = list(examples)
        validate_examples(examples, "DiscoParser.update")
        losses.setdefault(self.name, 0.0)
        if not any(len(example.predicted) for example in examples):
            return losses
        set_dropout_rate(self.model, drop)
        loss = self._supervised().backprop(examples)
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
        return self._supervised().batch(examples)[0]

    def get_loss(self, examples: Iterable[Example], scores: Logits) -> tuple[float, Logits]:
        """The loss for each word, and its gradient."""
        supervisor = self._supervised()
        return supervisor.network.loss(scores, supervisor.batch(examples)[1])

    def _supervised(self) -> Supervisor:
        learned = self._ready()
        if learned.network is None:
            raise ModelError("This disco_parser has no model to train.")
        if self._supervisor is None or self._supervisor.network is not learned.network:
            self._supervisor = Supervisor(learned.network, learned.search.max_length)
        return self._supervisor

    def __call__(self, doc: Doc) -> Doc:
        """As `pipe` does it, without the `Tree`s that `predict` would make."""
        if type(self).predict is not DiscoParser.predict:
            return super().__call__(doc)
        self._annotate_alone(doc)
        return doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        """Annotate the Docs a batch at a time. An error handler hears of each bad Doc alone."""
        for docs in minibatch(stream, size=batch_size):
            n_done = 0
            with suppress(Exception):  # The bad Doc fails again when it is alone.
                for analyses in self._predicting(docs).analyse(docs):
                    self.set_annotations([docs[n_done]], [analyses])
                    n_done += 1
            # A second parse of a finished Doc would take our own tags and heads for evidence.
            yield from docs[:n_done]
            yield from filter(self._annotate_alone, docs[n_done:])

    def _annotate_alone(self, doc: Doc) -> bool:
        try:
            self.set_annotations([doc], self._predicting([doc]).analyse([doc]))
        except Exception as error:
            self.get_error_handler()(self.name, self, [doc], error)
            return False
        return True

    def predict(self, docs: Iterable[Doc]) -> list[list[Analysis]]:
        """Parse each sentence of each Doc, and leave the Docs as they are."""
        docs = list(docs)
        return list(map(list, self._predicting(docs).analyse(docs)))

    def reparse(
        self, sentence: Span, require: Iterable[Item] = (), forbid: Iterable[Item] = ()
    ) -> Tree:
        """A new tree for a sentence, with these phrases and without those. It is not stored.

        Args:
            sentence: A Span, usually one of `doc.sents`.
            require: Phrases that the tree must have. Each is a label, or `None` for any, and the
                indices of its tokens in the Doc, which may have gaps.
            forbid: Phrases that it must not have, written in the same way.

        Raises:
            AnnotationError: If a label is unknown, or no tree can obey, as when two phrases cross.

        Examples:
            >>> doc = nlp("Die Versicherung kann man sparen.")
            >>> parser = nlp.get_pipe("disco_parser")
            >>> tree = parser.reparse(doc[:], forbid=[("VP", [0, 1, 4])])
            >>> tree.is_discontinuous
            False
        """
        sentence = sentence[:]  # A Doc will do too.
        return self._predicting([sentence.doc]).reparse(sentence, require, forbid)

    def _predicting(self, docs: Sequence[Doc]) -> Predictor | Projector:
        if self.is_projection:
            return Projector(self._settings, self._holder.lang, self._upstream)
        with self._loading:
            learned, last = self._ready(), self._predictor
            self._listeners.check(self.model, docs)
            if last is None or not last.is_for(learned, self.extra_scorers):
                last = self._predictor = Predictor(
                    learned, self._settings, self._holder.lang, self.extra_scorers
                )
            return last

    def set_annotations(self, docs: Iterable[Doc], analyses: Iterable[Sequence[Analysis]]) -> None:
        """Store what `predict` gave, with sentence boundaries where a Doc has none."""
        for doc, found in zip(docs, analyses, strict=True):
            store(doc, found)
            if self._settings.set_heads and len(doc):
                set_heads(doc)
            if self._settings.set_tags and len(doc):
                set_tags(doc)

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        data = self._holder.to_bytes(self.model, "model" in exclude)
        self._adopt_network()
        return data

    def from_bytes(self, bytes_data: bytes, *, exclude: Iterable[str] = ()) -> "DiscoParser":
        if "model" not in exclude:
            self._holder.from_bytes(bytes_data, self.model)
            self._adopt_network()
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        self._holder.to_disk(Path(path), self.model, "model" in exclude)
        self._adopt_network()

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "DiscoParser":
        if "model" not in exclude:
            self._holder.from_disk(Path(path), self.model)
            self._adopt_network()
        return self

    def __reduce__(self) -> tuple:
        data, config = self.to_bytes(), self._holder.config
        # The data builds a pretrained encoder again, which need not be there twice.
        model = None if self._has_stored_encoder() else self.model
        options: dict[str, Any] = {"lang": self._holder.lang, "model": model, "scorer": self.scorer}
        options |= {**config.named, "search": config.search, **self._settings.model_dump()}
        return _unpickle, (self.vocab, self.name, options, data, self.extra_scorers)

    def _has_stored_encoder(self) -> bool:
        network = self._holder.current and self._holder.current.network
        return bool(network and shim_of(network.model))


def _unpickle(
    vocab: Vocab, name: str, options: dict[str, Any], data: bytes, extra_scorers: list[Scorer]
) -> DiscoParser:
    parser = DiscoParser(vocab, name, **options).from_bytes(data)
    parser.extra_scorers = extra_scorers
    return parser
