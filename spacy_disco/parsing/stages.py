"""The grammar's tables for each stage, and cascades made of them."""

from collections.abc import Callable, Sequence
from functools import partial

from .._util.pages import as_table
from ..grammars.approximation import coarse_pcfg, split_pcfg, without_rare_joins
from ..grammars.functions.labelling import Labeller
from ..grammars.grammar import Grammar
from ..grammars.lcfrs import Lcfrs
from ..grammars.parts import Part, parts_of, tag_columns
from ..grammars.productions import Symbol
from .cascade import Cascade, Stage
from .chart.agenda import AgendaParser
from .chart.automaton import Automaton, Transitions
from .chart.builder import ForestBuilder
from .chart.rules import RuleIndex
from .decoding.assembly import Assembler
from .decoding.tables import analyser_maker
from .pruning.boosting import Booster
from .pruning.boundaries import BoundaryFactors
from .pruning.dense import DenseChart, DenseGrammar
from .pruning.labels import Labels
from .pruning.phrase_table import LabelIndex
from .pruning.span_pruner import PartIndex
from .pruning.steering import ConstraintMaker
from .settings import ParserSettings

_BEFORE_K_BEST = 1e-6
"""The threshold of the dense chart when k-best lists do the real pruning."""
_DENSE_LABELS = 48
"""More labels than this make the dense chart slower and no better."""
_RARE_JOINS, _MOST_RARE = 0.03, 6e-5
"""The quick chart ignores joins below this share of the rules: the threshold's, capped."""
_LEAST = 0.3
"""Times the threshold: with boundaries, the quick chart passes no lower posterior further down."""
_BEAM = 1e-3
"""Times the threshold: the beam of the automaton, whose merits know nothing of the words ahead."""


class Stages:
    """Read-only tables, which the cascades of all threads share."""

    def __init__(
        self,
        grammar: Grammar,
        settings: ParserSettings,
        inventory: Sequence[Part] | None = None,
        has_chart: bool = False,
    ) -> None:
        """With the `inventory` of a scorer of parts, the cascades expect a `SpanPruner`.

        That prunes alone, unless `has_chart` asks for the dense chart beside it.
        """
        self._grammar_settings, self._settings = grammar.settings, settings
        self._threshold = settings.threshold if settings.pruning == "posterior" else _BEFORE_K_BEST
        self._dense: list[DenseGrammar] = []
        self._split = self._transitions = None
        self._boundaries: Callable[[], BoundaryFactors] | None = None
        rules, functions, coarse = grammar.rules, grammar.functions, None
        split_symbols: Sequence[Symbol] = ()
        self.labeller = Labeller(functions.labels, grammar.heads, as_table(functions.weights))
        if inventory is not None and not has_chart:
            whitelisted = parts = [
                tuple(rules.n_tags + part for part in own) or (number,)
                for number, own in enumerate(_scored_parts(rules, inventory))
            ]
        elif grammar.settings.is_finite_state:
            whitelisted = parts = [()] * len(rules.symbols)
            self._transitions = Transitions(
                rules, grammar.settings.partitioning == "right-branching"
            )
        else:
            coarse = coarse_pcfg(rules, _DENSE_LABELS)
            whitelisted = parts = coarse.parts
            if settings.pruning != "none":
                rare = min(self._threshold * _RARE_JOINS, _MOST_RARE)
                common = without_rare_joins(coarse.pcfg, rare)
                self._dense = [DenseGrammar(coarse.pcfg, chosen) for chosen in (common, True)]
            if grammar.boundaries is not None and settings.pruning == "posterior":
                self._boundaries = partial(BoundaryFactors, grammar.boundaries, coarse.pcfg.symbols)
            if grammar.settings.parts.rules == "split-rules":
                split = split_pcfg(rules)
                rules, parts = split.pcfg, split.onto(coarse)
                whitelisted = parts
            elif settings.pruning == "k-best":
                split = split_pcfg(rules)
                self._split, parts = RuleIndex(split.pcfg, split.onto(coarse)), split.parts
                split_symbols = split.pcfg.symbols
        self._last = RuleIndex(rules, parts)
        self.labels = Labels(grammar.rules)
        self.label_index = LabelIndex(self.labels.phrases, rules.symbols)
        self._booster = Booster(self.labels.phrases, coarse.pcfg.symbols if coarse else ())
        self.constraints = ConstraintMaker(self.labels, grammar.rules.symbols, coarse)
        self._split_labels, self._labels = map(self.labels.of, (split_symbols, rules.symbols))
        if inventory is not None:
            scored = _scored_parts(rules, inventory)
            columns = tag_columns(rules)[1]
            self.part_index = PartIndex(columns, len(inventory), scored, whitelisted, not has_chart)
        self._analyser = analyser_maker(grammar, rules, settings)
        self._is_refined = any(
            model is not None for model in (grammar.fragments, grammar.reduction, grammar.sdcp)
        )

    def cascade(self) -> Cascade:
        settings = self._settings
        parser = self._builder()
        stage = partial(Stage, parser, self._labels, self._grammar_settings.is_split)
        split, last = None, stage()
        if self._split is not None:
            split_parser = AgendaParser(self._split, settings.max_edges)
            split = Stage(split_parser, self._split_labels, True, k=settings.split_k)
        if self._is_refined and settings.pruning == "k-best":
            last = stage(k=settings.lcfrs_k)
        elif self._is_refined and settings.pruning == "posterior":
            last = stage(threshold=settings.forest_threshold)
        factors = self._boundaries() if self._boundaries else None
        quick = full = None
        if self._dense:
            least = _LEAST * self._threshold if factors else 0
            quick = DenseChart(
                self._dense[0], boundaries=factors, least=least, booster=self._booster
            )
            full = DenseChart(self._dense[1], boundaries=factors, booster=self._booster)
        analyser = self._analyser(parser)
        is_penn = self._grammar_settings.scheme == "penn"
        assembler = Assembler(analyser, parser, settings.mcp_lambda, encloses_marks=is_penn)
        return Cascade(
            quick, full, self._threshold, split, last, analyser, assembler, self.labeller, settings
        )

    def _builder(self) -> ForestBuilder:
        settings = self._settings
        if self._transitions is None:
            return AgendaParser(self._last, settings.max_edges)
        beam = 0 if settings.pruning == "none" else self._threshold * _BEAM
        return Automaton(self._last, settings.max_edges, self._transitions, beam)


def _scored_parts(rules: Lcfrs, inventory: Sequence[Part]) -> list[tuple[int, ...]]:
    """For each symbol, the numbers of its parts; none for a tag, or if the scorer lacks one."""
    numbers = {part: number for number, part in enumerate(inventory)}
    found = ([] if tag else parts_of(label, marks) for label, marks, tag in rules.symbols)
    return [tuple(map(numbers.__getitem__, f)) if numbers.keys() >= set(f) else () for f in found]
