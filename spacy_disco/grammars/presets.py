"""The table of presets. All other code asks a preset for its parts, and never for its name."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

Rules = Literal["lcfrs", "split-rules", "split-trees", "hybrid"]
"""What builds the forest.

- `lcfrs`: the rules of the binarized treebank.
- `split-rules`: their context-free approximation, in which each part of a phrase stands alone.
- `split-trees`: context-free rules, read off trees whose phrases were split beforehand.
- `hybrid`: a hybrid grammar.
"""

Dop = Literal["fragments", "reduction"]
"""What scores the forest: the recurring fragments, or all of them by Goodman's reduction."""

_MARKOVIZATION = frozenset({"h", "min_context"})
_LATENT = frozenset({"cycles"})
_ESTIMATOR = frozenset({"estimator"})
_RECURRING = frozenset({"min_count", "ml_rounds"})
_HYBRID = frozenset({"partitioning", "fan_out", "labelling", "backoff"})
_BOUNDARIES = frozenset({"boundaries"})
_COUNTED = _MARKOVIZATION | _LATENT | _BOUNDARIES
_DOUBLE_DOP = _COUNTED | _ESTIMATOR | _RECURRING
_GUIDED = _DOUBLE_DOP - _BOUNDARIES

_NEURAL = {
    "hidden_width": 176,
    "arc_width": 96,
    "epochs": 45,
    "dropout": 0.35,
    "weight_decay": 0.07,
}
_TRANSFORMER: dict[str, Any] = {"width": 384, "depth": 1, "hidden_width": 256, "arc_width": 192}
_TRANSFORMER |= {"threshold": 1e-4, "scorer_power": 0.5, "scorer_share": 0.75}
_TRANSFORMER |= {"epochs": 8, "batch_size": 16, "learn_rate": 0.002, "dropout": 0.2}
_TRANSFORMER |= {"encoder": "FacebookAI/xlm-roberta-base", "encoder_rate_factor": None}


@dataclass(frozen=True)
class PresetParts:
    rules: Rules
    dop: Dop | None
    takes: frozenset[str]
    """Its settings, beyond those that every preset has."""
    defaults: Mapping[str, Any] = field(default_factory=dict)
    encoder: Literal["bilstm", "transformer"] | None = None
    """That of the span scorer which is trained with the grammar, if there is one."""
    network_defaults: Mapping[str, Any] = field(default_factory=dict)
    """For that scorer's architecture, its training, and the search under it."""
    max_words: int | None = None
    """A treebank gets fewer than the default epochs if they would add up to more than this."""

    @property
    def has_network(self) -> bool:
        return self.encoder is not None


PRESETS = {
    "split-pcfg": PresetParts("split-rules", None, _COUNTED),
    "plcfrs": PresetParts("lcfrs", None, _COUNTED),
    "disco-dop": PresetParts("lcfrs", "reduction", _COUNTED | _ESTIMATOR, {"estimator": "bonnema"}),
    "double-dop": PresetParts("lcfrs", "fragments", _DOUBLE_DOP, {"boundaries": True}),
    "split-2dop": PresetParts("split-trees", "fragments", _DOUBLE_DOP),
    "double-dop-sp": PresetParts(
        "lcfrs", "fragments", _DOUBLE_DOP, {"cycles": 2, "h": 0, "v": 1, "boundaries": True}
    ),
    "hybrid": PresetParts("hybrid", None, _HYBRID, {"v": 2}),
    "neural": PresetParts("lcfrs", "fragments", _GUIDED, {"cycles": 2, "h": 0}, "bilstm", _NEURAL),
    "transformer": PresetParts(
        "lcfrs", "fragments", _GUIDED, {"cycles": 1, "h": 0}, "transformer", _TRANSFORMER, 1_600_000
    ),
}

DEFAULT_PRESET = "double-dop"
DEFAULT_NETWORK_PRESET = "neural"

UNUSED = {
    **dict.fromkeys(_MARKOVIZATION, "the preset {preset} does not binarize its trees"),
    **dict.fromkeys(_RECURRING, "the preset {preset} has no recurring fragments"),
    **dict.fromkeys(_BOUNDARIES, "the preset {preset} is pruned in another way"),
}
"""Why a preset that does not take one of these settings passes over it, with a warning."""

REFUSED = {
    **dict.fromkeys(_HYBRID, "it is only for the preset hybrid"),
    **dict.fromkeys(_ESTIMATOR, "the preset {preset} has no fragments to estimate"),
    **dict.fromkeys(_LATENT, "the preset {preset} has no latent subcategories"),
}
"""The same for the settings that ask for another kind of grammar, which are errors."""


def preset_with(rules: Rules, dop: Dop | None) -> str:
    """The plainest preset with these parts."""
    return next(name for name, p in PRESETS.items() if (p.rules, p.dop) == (rules, dop))
