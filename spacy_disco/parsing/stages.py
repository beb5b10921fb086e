"""The grammar's tables for each stage, and cascades made of them."""

from collections.abc import Sequence

from ..grammars.approximation import coarse_pcfg, split_pcfg, without_rare_joins
from ..grammars.grammar import Grammar
from ..grammars.lcfrs import Lcfrs
from ..grammars.parts import Part, parts_of
from ..grammars.productions import Symbol
from .agenda import AgendaParser
from .cascade import Cascade, Stage
from .dense import DenseChart, DenseGrammar
from .fragment_model import FragmentIndex, FragmentModel
from .model import Model
from .objectives import Decoder
from .rules import RuleIndex
from .settings import ParserSettings

_BEFORE_K_BEST = 1e-8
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
        self._fragments = FragmentIndex(grammar.fragments, rules) if grammar.fragments else None
        self.symbols = rules.symbols
        """The labels of the trees that a cascade returns."""
        categories: dict[tuple, int] = {}
        self._categories = [
            -1 if s.marks.is_intermediate else categories.setdefault(_category(s), len(categories))
            for s in rules.symbols
        ]

    def cascade(self) -> Cascade:
        settings = self._settings
        parser = AgendaParser(self._last, settings.max_edges)
        split, last = None, Stage(parser)
        if self._split is not None:
            split = Stage(AgendaParser(self._split, settings.max_edges), k=settings.split_k)
        if self._fragments is not None and settings.pruning == "k-best":
            last = Stage(parser, k=settings.lcfrs_k)
        elif self._fragments is not None and settings.pruning == "posterior":
            last = Stage(parser, threshold=settings.threshold * _FOREST)
        model = Model() if self._fragments is None else FragmentModel(self._fragments)
        decoder = Decoder(
            parser.forest, model, self._categories, settings.derivations, settings.mcp_lambda
        )
        quick, full = map(DenseChart, self._dense) if self._dense else (None, None)
        return Cascade(quick, full, self._threshold, split, last, decoder, settings)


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
        marks.chain.count(symbol.label),
    )
