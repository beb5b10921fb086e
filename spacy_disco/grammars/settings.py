"""What to make of a treebank."""

import math
from collections.abc import Mapping
from typing import Any, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError, ValidationInfo, field_validator

from ..errors import SettingsError
from ..treebanks.schemes import Scheme
from ..treebanks.traces import TRACE_TYPES, trace_types
from ..trees.binarization import Direction

S = TypeVar("S", bound="Settings")


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @classmethod
    def of(cls: type[S], values: Mapping[str, Any]) -> S:
        """Validate the user's values, with an error that names the setting."""
        try:
            return cls(**values)
        except ValidationError as error:
            problem = error.errors()[0]
            name = problem["loc"][0]
            if problem["type"] == "extra_forbidden":
                known = ", ".join(cls.model_fields)
                raise SettingsError(
                    f"There is no setting {name!r}. Choose from: {known}."
                ) from None
            cause = problem["msg"].removeprefix("Value error, ")
            raise SettingsError(
                f"The setting {name} cannot be {problem['input']!r}. {cause[0].upper()}{cause[1:]}."
            ) from None


Preset = Literal[
    "split-pcfg",
    "plcfrs",
    "disco-dop",
    "double-dop",
    "split-2dop",
    "double-dop-sp",
    "hybrid",
    "neural",
]

_PRESET_DEFAULTS: dict[Preset, dict[str, Any]] = {
    "disco-dop": {"estimator": "bonnema"},
    "double-dop-sp": {"cycles": 2, "h": 0, "v": 1},
    "hybrid": {"v": 2},
}
_FINITE_STATE_DEFAULTS = {"v": 1, "state_splits": False}
"""The states of an automaton are too specific as it is."""


class GrammarSettings(Settings):
    """See docs/settings.md for what each of these does."""

    preset: Preset = "double-dop"
    scheme: Literal["auto", "negra", "alpino", "penn", "generic"] = "auto"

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

    partitioning: Literal["tree", "left-branching", "right-branching"] = "tree"
    fan_out: int | None = Field(1, ge=1)
    labelling: Literal["strict", "child"] = "strict"
    backoff: float = Field(0.5, ge=0, le=1)

    @field_validator("h", "fan_out", mode="before")
    @classmethod
    def _infinite(cls, limit: object) -> object:
        return None if limit in ("inf", math.inf) else limit

    @field_validator("partitioning", "fan_out", "labelling", "backoff")
    @classmethod
    def _has_an_effect(cls, value: object, info: ValidationInfo) -> object:
        name, chosen = info.field_name or "", info.data
        if value == cls.model_fields[name].default:
            return value
        if chosen.get("preset") != "hybrid":
            raise ValueError("it is only for the preset hybrid")
        if name == "fan_out" and chosen.get("partitioning") != "tree":
            raise ValueError("a left- or right-branching partitioning has no gaps")
        if name == "backoff" and chosen.get("labelling") != "strict":
            raise ValueError("child labelling has nothing to back off to")
        return value

    @field_validator("reattach", mode="before")
    @classmethod
    def _trace_types(cls, choice: Any) -> object:
        return trace_types(choice) if isinstance(choice, str | bool | list | tuple) else choice

    @field_validator("estimator")
    @classmethod
    def _fits_the_preset(cls, estimator: str, info: ValidationInfo) -> str:
        preset = info.data.get("preset")
        if preset in ("split-pcfg", "plcfrs", "hybrid") and estimator != "rfe":
            raise ValueError(f"the preset {preset} has no fragments to estimate")
        if preset == "disco-dop" and estimator == "ml":
            raise ValueError("over all fragments it would only memorize the treebank")
        return estimator

    @field_validator("cycles")
    @classmethod
    def _can_be_split(cls, cycles: int, info: ValidationInfo) -> int:
        if cycles and info.data.get("preset") == "neural":
            raise ValueError("a span scorer cannot learn latent tags")
        if cycles and info.data.get("preset") == "hybrid":
            raise ValueError("a hybrid grammar has no latent subcategories")
        return cycles

    def for_scheme(self, scheme: Scheme) -> "GrammarSettings":
        """With the defaults of the preset and the scheme wherever the user has set nothing."""
        defaults = {**scheme.defaults, **(scheme.dop_defaults if self.has_fragments else {})}
        defaults |= _PRESET_DEFAULTS.get(self.preset, {})
        if self.is_finite_state:
            defaults |= _FINITE_STATE_DEFAULTS
        return self.of(defaults | self.model_dump(exclude_unset=True) | {"scheme": scheme.name})

    @property
    def has_fragments(self) -> bool:
        return self.preset in ("double-dop", "split-2dop", "double-dop-sp", "neural")

    @property
    def is_split(self) -> bool:
        """Whether the parser finds the parts of discontinuous phrases, and merges them after."""
        return self.preset in ("split-pcfg", "split-2dop")

    @property
    def is_finite_state(self) -> bool:
        return self.partitioning != "tree"
