"""The tables that take a grammar's forest to trees, and analysers made of them."""

from collections.abc import Callable, Hashable, Iterable
from functools import partial

from ...grammars.grammar import Grammar
from ...grammars.hybrid.tables import Sdcp
from ...grammars.lcfrs import Lcfrs
from ...grammars.productions import Symbol
from ...trees.marks import NO_MARKS, Marks
from ..chart.builder import ForestBuilder
from ..models.fragment_index import FragmentIndex
from ..models.fragment_model import FragmentModel
from ..models.model import Model
from ..models.reduction_model import ReductionIndex
from ..models.reduction_search import ReductionLogs, ReductionModel
from ..models.sdcp import Programs
from ..models.unfolding import HybridAnalyser, HybridDecoder
from ..settings import ParserSettings
from .analyses import Analyser
from .objectives import Decoder

AnalyserMaker = Callable[[ForestBuilder], Analyser]


def analyser_maker(grammar: Grammar, rules: Lcfrs, settings: ParserSettings) -> AnalyserMaker:
    """For forests of these `rules`. Each thread makes its own, and all share the tables."""
    model = _model_maker(grammar, rules)
    if grammar.sdcp is not None:
        return _hybrid_maker(grammar, grammar.sdcp, model, settings)
    labels = [symbol.label for symbol in rules.symbols]
    marks = [_part_marks(symbol.marks) for symbol in rules.symbols]
    unsplit = _numbered(
        (label, marks._replace(split="", latent=0), is_tag)
        for label, marks, is_tag in rules.symbols
    )
    categories = [
        -1 if symbol.marks.is_intermediate else number
        for symbol, number in zip(
            rules.symbols, _numbered(map(_category, rules.symbols)), strict=True
        )
    ]

    def make(builder: ForestBuilder) -> Analyser:
        k, penalty = settings.derivations, settings.mcp_lambda
        decoder = Decoder(builder.forest, model(), categories, unsplit, k, penalty)
        return Analyser(decoder, labels, marks, grammar.lexicon)

    return make


def _hybrid_maker(
    grammar: Grammar, sdcp: Sdcp, model: Callable[[], Model], settings: ParserSettings
) -> AnalyserMaker:
    programs = Programs(sdcp, grammar.rules.tags)
    threshold = settings.forest_threshold

    def make(builder: ForestBuilder) -> Analyser:
        k, penalty = settings.derivations, settings.mcp_lambda
        decoder = HybridDecoder(builder, model(), programs, threshold, k, penalty)
        return HybridAnalyser(decoder, grammar.lexicon)

    return make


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
