"""The parameter files of EVALB (Sekine and Collins)."""

from dataclasses import dataclass, field

from ..errors import SettingsError
from ..treebanks import read_lines
from ..treebanks.files import Source

_NUMBERS = ("DEBUG", "MAX_ERROR", "CUTOFF_LEN", "LABELED")
_SETS = ("DELETE_LABEL", "DELETE_LABEL_FOR_LENGTH", "QUOTE_LABEL")
_PAIRS = ("EQ_LABEL", "EQ_WORD")
_KEYS = (*_NUMBERS, *_SETS, *_PAIRS)


@dataclass
class Parameters:
    """A field for each of EVALB's keywords, with its default."""

    debug: int = 0
    """Accepted, and of no effect."""
    max_error: int = 10
    cutoff_len: int = 40
    labeled: int = 1
    delete_label: set[str] = field(default_factory=set)
    delete_label_for_length: set[str] = field(default_factory=set)
    quote_label: set[str] = field(default_factory=set)
    eq_label: dict[str, str] = field(default_factory=dict)
    """From a label to the one that stands for all its equals."""
    eq_word: dict[str, str] = field(default_factory=dict)

    @classmethod
    def read(cls, source: Source) -> "Parameters":
        numbered = enumerate(map(str.split, read_lines(source)), 1)
        lines = [(number, fields) for number, fields in numbered if fields and fields[0][0] != "#"]
        if not lines:
            raise SettingsError(f"{source}: there are no EVALB parameters in it")
        parameters = cls()
        for number, fields in lines:
            try:
                parameters._set(*fields)
            except SettingsError as error:
                raise SettingsError(f"{source}, line {number}: {error}") from None
        return parameters

    def _set(self, key: str, *values: str) -> None:
        if key not in _KEYS:
            raise SettingsError(
                f"EVALB has no parameter {key[:40]!r}; choose from {', '.join(_KEYS)}"
            )
        expected = 2 if key in _PAIRS else 1
        # `#` is a Penn tag too, so it starts a comment only after the values.
        if len(values) < expected or (values[expected:] and values[expected][0] != "#"):
            wanted = "two values" if key in _PAIRS else "one value"
            raise SettingsError(f"{key} takes {wanted}, and has {len(values)}")
        if key in _SETS:
            getattr(self, key.lower()).add(values[0])
        elif key in _PAIRS:
            _unite(getattr(self, key.lower()), values[0], values[1])
        elif not values[0].isdecimal():
            raise SettingsError(f"{key} takes a whole number, not {values[0]!r}")
        else:
            setattr(self, key.lower(), int(values[0]))


def _unite(classes: dict[str, str], first: str, second: str) -> None:
    kept, merged = classes.setdefault(first, first), classes.setdefault(second, second)
    classes.update({member: kept for member, name in classes.items() if name == merged})
