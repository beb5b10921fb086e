"""The base of all settings classes."""

import warnings
from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from ..errors import SettingsError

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

    def unused(self) -> dict[str, str]:
        """The settings that the others leave without an effect, each with the reason."""
        return {}

    def warn_of_unused(self) -> None:
        for name, reason in self.unused().items():
            if getattr(self, name) != type(self).model_fields[name].default:
                warnings.warn(f"The setting {name} has no effect: {reason}.", stacklevel=1)
