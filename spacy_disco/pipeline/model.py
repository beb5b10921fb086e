"""All that a `disco_parser` has learned, as one immutable value."""

from dataclasses import dataclass, field
from functools import cached_property

from ..grammars.grammar import Grammar
from ..parsing.parser import Parser
from ..parsing.settings import ParserSettings
from ..scorers.dependencies.format3.scorer import PartModel
from ..scorers.dependencies.model import DependencyModel
from ..scorers.network.adapter import NetworkScorer
from .calibration import Calibration

AnyDependencyModel = DependencyModel | PartModel


@dataclass(frozen=True, eq=False)
class ParserModel:
    """What `model.bin` holds. A change makes a new one, so threads can share it without a lock."""

    grammar: Grammar
    search: ParserSettings = field(default_factory=ParserSettings)
    network: NetworkScorer | None = None
    dependency_models: tuple[AnyDependencyModel, ...] = ()
    """One for each scheme of dependencies that it has learned to read."""
    calibration: Calibration | None = None
    is_starter: bool = False
    """Whether the grammar only stands in for one from the user's treebank."""

    @cached_property
    def parser(self) -> Parser:
        parts = self.network.parts if self.network else None
        return Parser(self.grammar, self.search, parts)
