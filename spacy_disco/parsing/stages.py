"""The grammar's tables for each stage, and cascades made of them."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial

from ..grammars.approximation import coarse_pcfg, split_pcfg, without_rare_joins
from ..grammars.grammar import Grammar
from ..grammars.lcfrs import Lcfrs
from ..grammars.parts import Part, parts_of
from ..grammars.productions import Symbol
from ..trees.marks import NO_MARKS, Marks
from .agenda import AgendaParser
from .analyses import Analyser
from .cascade import Cascade, Stage
from .dense import DenseChart, DenseGrammar
from .fragment_model import FragmentIndex, FragmentModel
from .model import Model
from .objectives import Decoder
from .reduction_model import ReductionIndex
from .reduction_search import ReductionLogs, ReductionModel
from .rules import RuleIndex
from .settings import ParserSettings

_BEFORE_K_BEST = 1e-6
"""The threshold of the dense chart when k-best lists do the real pruning."""
_DENSE_LABELS = 48
"""More labels than this make the dense chart slower and no better."""
_FOREST = 0.3
"""Times the threshold: the posterior below which an edge of the PLCFRS is dropped before DOP."""
_RARE_JOINS, _MOST_RARE = 0.03, 6e-5
"""The quick chart ignores joins below this share of the rules: the threshold's, capped."""


class Stages:
    """Read-only tables, which the cascades of all threads share."""

    def __init__(
        self, grammar: Grammar, settings: ParserSettings, inventory: Sequence[Part] | None = None
    ) -> None:
        """With the `inventory` of a span scorer, the cascades expect a guide."""
        self._settings = settings
        self._threshold = settings.threshold if settings.pruning == "posterior" else _BEFORE_K_BEST
        self._dense: list[DenseGrammar] = []
        self._split = None
        rules = grammar.rules
        if inventory is not None:
            parts = _scored_parts(rules, inventory)
        else:
            coarse = coarse_pcfg(rules, _DENSE_LABELS)
            parts = coarse.parts
            if settings.pruning != "none":
                rare = min(self._threshold * _RARE_JOINS, _MOST_RARE)
                common = without_rare_joins(coarse.pcfg, rare)
                self._dense = [DenseGrammar(coarse.pcfg, chosen) for chosen in (common, True)]
            if grammar.settings.preset == "split-pcfg":
                split = split_pcfg(rules)
                rules, parts = split.pcfg, split.onto(coarse)
            elif settings.pruning == "k-best":
                split = split_pcfg(rules)
                self._split, parts = RuleIndex(split.pcfg, split.onto(coarse)), split.parts
        self._last = RuleIndex(rules, parts)
        self._lexicon, self._model = grammar.lexicon, _model_maker(grammar, rules)
        self._is_refined = grammar.fragments is not None or grammar.reduction is not None
        self.labels = [symbol.label for symbol in rules.symbols]
        self._marks = [_part_marks(symbol.marks) for symbol in rules.symbols]
        self._unsplit = _numbered(
            (label, marks._replace(split="", latent=0), is_tag)
            for label, marks, is_tag in rules.symbols
        )
        self._categories = [
            -1 if symbol.marks.is_intermediate else number
            for symbol, number in zip(
                rules.symbols, _numbered(map(_category, rules.symbols)), strict=True
            )
        ]

    def cascade(self) -> Cascade:
        settings = self._settings
        parser = AgendaParser(self._last, settings.max_edges)
        split, last = None, Stage(parser)
        if self._split is not None:
            split = Stage(AgendaParser(self._split, settings.max_edges), k=settings.split_k)
        if self._is_refined and settings.pruning == "k-best":
            last = Stage(parser, k=settings.lcfrs_k)
        elif self._is_refined and settings.pruning == "posterior":
            last = Stage(parser, threshold=settings.threshold * _FOREST)
        decoder = Decoder(
            parser.forest,
            self._model(),
            self._categories,
            self._unsplit,
            settings.derivations,
            settings.mcp_lambda,
        )
        analyser = Analyser(decoder, self.labels, self._marks, self._lexicon)
        quick, full = map(DenseChart, self._dense) if self._dense else (None, None)
        return Cascade(quick, full, self._threshold, split, last, analyser, settings)


def _model_maker(grammar: Grammar, rules: Lcfrs) -> Callable[[], Model]:
    if grammar.fragments is not None:
        return partial(FragmentModel, FragmentIndex(grammar.fragments, rules))
    if grammar.reduction is not None:
        index = ReductionIndex(grammar.reduction, len(rules))
        return partial(ReductionModel, index, ReductionLogs(index))
    return partial(Model, rules.count, rules.probability)


def _numbered(keys: Iterable[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]


def _part_marks(marks: Marks) -> Marks:
    """The marks that merging needs."""
    if marks.component is None:
        return NO_MARKS
    return Marks(fan_out=marks.fan_out, component=marks.component, twin=marks.twin)


def _scored_parts(rules: Lcfrs, inventory: Sequence[Part]) -> list[tuple[int, ...]]:
    numbers = {part: number for number, part in enumerate(inventory, rules.n_tags)}
    return [
        (number,) if is_tag else tuple(numbers[part] for part in parts_of(label, marks))
        for number, (label, marks, is_tag) in enumerate(rules.symbols)
    ]


def _category(symbol: Symbol) -> tuple:
    """What the user sees of a symbol, or will once the parts of a split phrase are merged."""
    marks = symbol.marks
    return (
        symbol.label,
        symbol.is_tag,
        marks.fan_out,
        marks.component,
        marks.twin,
        marks.chain.count(symbol.label),
    )
