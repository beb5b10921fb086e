"""How much say the pipeline's tags and dependencies have beside a grammar. Tuned on dev sets."""

from collections.abc import Sequence
from typing import NamedTuple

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


class Say(NamedTuple):
    tags: Trust
    dependencies: Mixing
    beside_network: float
    """The share of the dependencies in a span's probability, where there is a network too."""


def say_for(
    words: Sequence[str], learned: Learned, is_starter: bool, settings: ParserSettings
) -> Say:
    trust: Trust = "doubtful"
    if is_starter:
        trust, mixing = "likely", _WITH_STARTER
    elif learned.foreignness is None:
        mixing = _WITH_OWN_TREEBANK
    else:
        share = learned.foreignness(words)
        mixing = Mixing(*(a + share * (b - a) for a, b in zip(_FAMILIAR, _FOREIGN, strict=True)))
        trust = "likely" if share > 0.5 else trust
    given = settings.model_fields_set
    power = settings.scorer_power if "scorer_power" in given else mixing.power
    share = settings.scorer_share if "scorer_share" in given else mixing.share
    return Say(trust, Mixing(power, share, mixing.least_doubt), mixing.power)
