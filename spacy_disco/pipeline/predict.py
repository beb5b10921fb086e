"""Parsing Docs with a model: read each sentence, ask the scorers, and collect the trees."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import groupby
from operator import itemgetter
from threading import Lock
from typing import Any, NamedTuple

from spacy.tokens import Doc, Span

from .._util.threads import in_threads
from ..errors import AnnotationError
from ..parsing.parser import Parser
from ..scorers.base import ConstraintScorer, Evidence, Scorer
from ..scorers.dependencies.model import DependencyModel
from ..scorers.dependencies.weighting import Rival
from ..scorers.mixing import WORDS_A_JOB, Combiner, Job
from ..scorers.network.transformer.encoder import shim_of
from ..starter import TREEBANKS
from ..trees import Tree
from ..trees.records import decode, encode
from .analyses import Analyses
from .calibration import Calibration
from .doc.lemmas import with_lemmas
from .doc.words import DocColumns, Words
from .inputs.constraints import Item
from .inputs.evidence import EvidenceReader, Reading
from .model import AnyDependencyModel, ParserModel
from .schemes import model_for, warn_of_scheme
from .settings import ComponentSettings
from .starters import starter_model, warn_of_starter


class Route(NamedTuple):
    """How the Docs with one scheme of dependencies are parsed, or those with none."""

    reader: EvidenceReader
    combiner: Combiner
    calibration: Calibration | None

    def finish(self, reading: Reading, record: dict[str, Any]) -> dict[str, Any]:
        record = reading.finish(record)
        return self.calibration.apply(record) if self.calibration else record


class Predictor:
    """Any number of threads may call it at once."""

    def __init__(
        self, model: ParserModel, settings: ComponentSettings, lang: str, extra: Sequence[Scorer]
    ) -> None:
        self.model, self._extra = model, list(extra)
        self._settings, self._lang = settings, lang
        self._routes: dict[AnyDependencyModel | None, Route] = {}
        self._has_warned = False
        self._lock = Lock()
        if model.network and (shim := shim_of(model.network.model)):
            shim.wants_bfloat16 = settings.bfloat16

    def is_for(self, model: ParserModel, extra: Sequence[Scorer]) -> bool:
        return model is self.model and list(map(id, extra)) == list(map(id, self._extra))

    def analyse(self, docs: Sequence[Doc]) -> Iterator[Analyses]:
        """Yield each Doc's as soon as it is parsed, while the threads go on with the next."""
        read = deque[tuple[list[Words], list[Callable[[dict[str, Any]], dict[str, Any]]]]]()

        def sentences() -> Iterator[tuple[Combiner, Evidence]]:
            for doc in docs:
                columns = DocColumns(doc)
                if not (found := columns.sentences()):
                    read.append(([], []))
                    continue
                route = self._route(columns)
                readings = list(route.reader.read(columns, found))
                read.append((found, [partial(route.finish, reading) for reading in readings]))
                yield from ((route.combiner, reading.evidence) for reading in readings)

        def jobs() -> Iterator[Job]:
            for combiner, run in groupby(sentences(), key=itemgetter(0)):
                yield from combiner.jobs(map(itemgetter(1), run))

        is_small = sum(map(len, docs)) <= WORDS_A_JOB
        results = in_threads(jobs(), 1 if is_small else self._settings.n_threads)
        records = deque[dict[str, Any]]()
        with closing(results):  # Or a traceback would keep the threads at work.
            for doc in docs:
                while not read or len(records) < len(read[0][0]):
                    records += next(results, [])
                found, finishers = read.popleft()
                parsed = [finish(records.popleft()) for finish in finishers]
                if self._settings.continuous:
                    parsed = list(map(_continuous, parsed, found))
                yield Analyses.of(doc, found, parsed)

    def reparse(self, sentence: Span, require: Iterable[Item], forbid: Iterable[Item]) -> Tree:
        if all(token.is_space for token in sentence):
            raise AnnotationError(f"There are no words to parse in {sentence.text!r}.")
        columns = DocColumns(sentence.doc)
        words = columns.words(sentence.start, sentence.end)
        route = self._route(columns)
        reading = route.reader.read_with(columns, words, require, forbid)
        [job] = route.combiner.jobs([reading.evidence])
        tree = decode(route.finish(reading, *job()), words.texts)
        with_lemmas(tree, [sentence.doc[index] for index in words.tokens])
        return tree.continuous() if self._settings.continuous else tree

    def _route(self, columns: DocColumns) -> Route:
        relations = columns.relations() if self._settings.dependencies == "auto" else []
        with self._lock:
            known = model_for(relations, self.model, self._lang) if relations else None
            if relations and known is None and not self._has_warned:
                warn_of_scheme(relations, self.model, self._lang)
                self._has_warned = True
            elif known is None and None not in self._routes and self.model.is_starter:
                warn_of_starter(self._lang)
            if known not in self._routes:
                self._routes[known] = self._new_route(known)
            return self._routes[known]

    def _new_route(self, known: AnyDependencyModel | None) -> Route:
        model = self.model
        rival = Rival(model.grammar, model.is_starter, model.network is not None)
        over_dependencies = known.scorer(rival) if known else None
        optional = (model.network, over_dependencies, *self._extra)
        scorers = [scorer for scorer in optional if scorer is not None]
        scorers.append(ConstraintScorer())
        parts = next((scorer.parts for scorer in scorers if scorer.parts), None)
        if parts is None or model.network:
            parser = model.parser
        else:
            parser = Parser(model.grammar, model.search, parts, has_chart=True)
        reader = EvidenceReader(model, self._settings, over_dependencies)
        calibration = model.calibration
        is_borrowed = isinstance(known, DependencyModel) and known.starter_words
        if is_borrowed and not model.is_starter and self._lang in TREEBANKS:
            # The model's own is for the grammar's posteriors, which are far surer than a mixture.
            calibration = starter_model(self._lang).calibration
        return Route(reader, Combiner(parser, scorers), calibration)


def _continuous(record: dict[str, Any], words: Words) -> dict[str, Any]:
    return encode(decode(record, words.texts).continuous())
