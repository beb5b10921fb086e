"""How much say the pipeline's tags and dependencies have beside a grammar. Tuned on dev sets."""

from collections.abc import Sequence
from typing import NamedTuple

from ..grammars.grammar import Grammar
from ..parsing.input.trust import Trust
from ..parsing.pruning.span_scores import Mixing
from ..parsing.settings import ParserSettings
from .dependency_scoring import Learned

_WITH_STARTER = Mixing(0.6, 0.5)
"""The starter grammar knows far less than a dependency parser."""
_WITH_OWN_TREEBANK = Mixing(0.22, 0.05, 1e-2)
"""The scorer has learned from the same trees as the grammar."""
_FAMILIAR, _FOREIGN = Mixing(0.15, 0, 1e-2), Mixing(0.4, 0.3, 1e-3)
"""The scorer knows only the starter. It counts for more on text unlike the grammar's treebank."""
_SMALL_TREEBANK = 25_000
"""In words. The lexicon of a smaller one, such as a starter, knows less than any tagger."""


class Say(NamedTuple):
    is_foreign: bool
    """Whether the sentence is so unlike the treebank that a tagger knows better."""
    dependencies: Mixing
    beside_network: float
    """The share of the dependencies in a span's probability, where there is a network too."""


def trust_in_tags(grammar: Grammar) -> Trust:
    return "likely" if grammar.lexicon.known.counts.sum() < _SMALL_TREEBANK else "doubtful"


def say_for(
    words: Sequence[str], learned: Learned, is_starter: bool, settings: ParserSettings
) -> Say:
    is_foreign = False
    if is_starter:
        mixing = _WITH_STARTER
    elif learned.foreignness is None:
        mixing = _WITH_OWN_TREEBANK
    else:
        share = learned.foreignness(words)
        mixing = Mixing(*(a + share * (b - a) for a, b in zip(_FAMILIAR, _FOREIGN, strict=True)))
        is_foreign = share > 0.5
    given = settings.model_fields_set
    power = settings.scorer_power if "scorer_power" in given else mixing.power
    share = settings.scorer_share if "scorer_share" in given else mixing.share
    return Say(is_foreign, Mixing(power, share, mixing.least_doubt), mixing.power)
