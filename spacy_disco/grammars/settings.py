"""What to make of a treebank."""

import math
from typing import TYPE_CHECKING, Any, Literal

from pydantic import Field, ValidationInfo, field_validator

from .._util.settings import Settings
from ..errors import SettingsError
from ..treebanks.schemes.labels import Scheme
from ..treebanks.schemes.traces import TRACE_TYPES, trace_types
from ..trees.binarization import Direction
from .presets import DEFAULT_PRESET, PRESETS, REFUSED, UNUSED, PresetParts

__all__ = ["GrammarSettings", "Preset", "Settings"]

if TYPE_CHECKING:
    Preset = str
else:
    Preset = Literal[tuple(PRESETS)]

_FINITE_STATE_DEFAULTS = {"v": 1, "state_splits": False}
"""The states of an automaton are too specific as it is."""


class GrammarSettings(Settings):
    """See docs/settings.md for what each of these does."""

    preset: Preset = DEFAULT_PRESET
    scheme: Literal["auto", "negra", "alpino", "penn", "universal", "generic"] = "auto"
    head_rules: str | None = None

    reattach: tuple[str, ...] = TRACE_TYPES
    lower_punctuation: bool = True
    state_splits: bool = True
    morphology: bool = True
    binarization: Direction = "head-outward"
    h: int | None = Field(1, ge=0)
    min_context: int = Field(300, ge=0)
    v: int = Field(1, ge=1)

    rare_threshold: int = Field(4, ge=0)
    open_class_threshold: int | None = Field(None, ge=0)
    epsilon: float = Field(0.01, ge=0, le=1)
    signatures: Literal["generic", "english"] = "generic"

    estimator: Literal["rfe", "ewe", "bonnema", "ml"] = "rfe"
    min_count: int = Field(2, ge=2, lt=2**31)
    ml_rounds: int = Field(2, ge=1)
    cycles: int = Field(0, ge=0, le=6)
    seed: int = Field(0, ge=0, lt=2**32)
    boundaries: bool = False

    partitioning: Literal["tree", "left-branching", "right-branching"] = "tree"
    fan_out: int | None = Field(1, ge=1)
    labelling: Literal["strict", "child"] = "strict"
    backoff: float = Field(0.5, ge=0, le=1)

    @field_validator("h", "fan_out", mode="before")
    @classmethod
    def _infinite(cls, limit: object) -> object:
        return None if limit in ("inf", math.inf) else limit

    @field_validator(*REFUSED)
    @classmethod
    def _fits_the_preset(cls, value: object, info: ValidationInfo) -> object:
        name, chosen = info.field_name or "", info.data
        if value == cls.model_fields[name].default or "preset" not in chosen:
            return value
        parts = PRESETS[chosen["preset"]]
        if name not in parts.takes:
            raise ValueError(REFUSED[name].format(preset=chosen["preset"]))
        if name == "fan_out" and chosen.get("partitioning") != "tree":
            raise ValueError("a left- or right-branching partitioning has no gaps")
        if name == "backoff" and chosen.get("labelling") != "strict":
            raise ValueError("child labelling has nothing to back off to")
        if name == "estimator" and value == "ml" and parts.dop == "reduction":
            raise ValueError("over all fragments it would only memorize the treebank")
        return value

    @field_validator("reattach", mode="before")
    @classmethod
    def _trace_types(cls, choice: Any) -> object:
        return trace_types(choice) if isinstance(choice, str | bool | list | tuple) else choice

    def unused(self) -> dict[str, str]:
        reasons = {}
        if self.estimator != "ml":
            reasons["ml_rounds"] = "it is only for the estimator ml"
        if not (self._n_cycles or self.parts.has_network):
            reasons["seed"] = "nothing is random without latent cycles or a span scorer"
        if self.is_finite_state:
            reasons["binarization"] = "a left- or right-branching partitioning ignores the tree"
        for name in sorted(UNUSED.keys() - self.parts.takes):
            reasons[name] = UNUSED[name].format(preset=self.preset)
        return reasons

    def check_fits_network(self) -> None:
        """Refuse a grammar whose nodes a neural span scorer cannot learn."""
        if self.is_hybrid:
            kind = "a hybrid grammar, whose items are not phrases"
        elif self.parts.rules == "split-trees":
            kind = f"the preset {self.preset}, whose phrases are split beforehand"
        else:
            return
        raise SettingsError(
            f"A span scorer cannot guide {kind}. "
            "Leave out the `model`, or choose the preset neural."
        )

    def for_scheme(self, scheme: Scheme) -> "GrammarSettings":
        """With the defaults of the preset and the scheme wherever the user has set nothing."""
        defaults = {**scheme.defaults, **(scheme.dop_defaults if self.has_fragments else {})}
        defaults |= self.parts.defaults
        if self.is_finite_state:
            defaults |= _FINITE_STATE_DEFAULTS
        for name in UNUSED.keys() - self.parts.takes:
            defaults.pop(name, None)
        return self.of(defaults | self.model_dump(exclude_unset=True) | {"scheme": scheme.name})

    @property
    def parts(self) -> PresetParts:
        return PRESETS[self.preset]

    @property
    def _n_cycles(self) -> int:
        is_set = "cycles" in self.model_fields_set
        return self.cycles if is_set else self.parts.defaults.get("cycles", self.cycles)

    @property
    def has_fragments(self) -> bool:
        return self.parts.dop == "fragments"

    @property
    def is_hybrid(self) -> bool:
        return self.parts.rules == "hybrid"

    @property
    def is_split(self) -> bool:
        """Whether the parser finds the parts of discontinuous phrases, and merges them after."""
        return self.parts.rules in ("split-rules", "split-trees")

    @property
    def is_finite_state(self) -> bool:
        return self.partitioning != "tree"
