"""The base of all settings classes."""

import json
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from ..errors import SettingsError

S = TypeVar("S", bound="Settings")


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, allow_inf_nan=False)

    @classmethod
    def of(cls: type[S], values: Mapping[str, Any]) -> S:
        """Validate the user's values, with an error that names the setting."""
        try:
            return cls(**values)
        except ValidationError as error:
            problem = error.errors()[0]
            name = problem["loc"][0]
            if problem["type"] == "extra_forbidden":
                raise _unknown(name, cls.model_fields) from None
            cause = problem["msg"].removeprefix("Value error, ")
            raise SettingsError(
                f"The setting {name} cannot be {problem['input']!r}. {cause[0].upper()}{cause[1:]}."
            ) from None

    def unused(self) -> dict[str, str]:
        """The settings that the others leave without an effect, each with the reason."""
        return {}

    def warn_of_unused(self) -> None:
        for name, reason in self.unused().items():
            if getattr(self, name) != type(self).model_fields[name].default:
                warnings.warn(f"The setting {name} has no effect: {reason}.", stacklevel=1)


def parse_assignments(assignments: Iterable[str], known: Sequence[str]) -> dict[str, Any]:
    """Read `KEY=VALUE` pairs. A value is JSON if it can be, and else a string."""
    values = {}
    for assignment in assignments:
        key, equals, text = assignment.partition("=")
        if not equals:
            raise SettingsError(f"A setting is written KEY=VALUE, not {assignment!r}.")
        require_known(key, known)
        try:
            values[key] = json.loads(text)
        except json.JSONDecodeError:
            values[key] = text
    return values


def require_known(name: str, known: Sequence[str]) -> None:
    if name not in known:
        raise _unknown(name, known)


def _unknown(name: object, known: Iterable[str]) -> SettingsError:
    return SettingsError(f"There is no setting {name!r}. Choose from: {', '.join(known)}.")
