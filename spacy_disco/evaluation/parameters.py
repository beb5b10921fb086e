"""The parameter files of EVALB (Sekine and Collins), with the keys that disco-dop adds."""

import logging
from dataclasses import dataclass, field

from ..errors import SettingsError
from ..treebanks import read_lines
from ..treebanks.io.files import Source

_NUMBERS = ("DEBUG", "MAX_ERROR", "CUTOFF_LEN", "LABELED", "DISC_ONLY", "DELETE_ROOT_PRETERMS")
_SETS = ("DELETE_LABEL", "DELETE_LABEL_FOR_LENGTH", "QUOTE_LABEL", "DELETE_WORD")
_PAIRS = ("EQ_LABEL", "EQ_WORD")
_OTHER_METRICS = ("LA", "TED", "DEP")
"""disco-dop's switches for leaf-ancestor, tree-edit distance and dependency scores."""
_KEYS = (*_NUMBERS, *_SETS, *_PAIRS)
_ONLY_DISCO_DOP = ("DISC_ONLY", "DELETE_ROOT_PRETERMS", "DELETE_WORD", *_OTHER_METRICS)

logger = logging.getLogger(__name__)


@dataclass
class Parameters:
    """A field for each keyword, with its default."""

    debug: int = 0
    """Accepted, and of no effect."""
    max_error: int = 10
    cutoff_len: int = 40
    labeled: int = 1
    disc_only: int = 0
    delete_root_preterms: int = 0
    delete_word: set[str] = field(default_factory=set)
    delete_label: set[str] = field(default_factory=set)
    delete_label_for_length: set[str] = field(default_factory=set)
    quote_label: set[str] = field(default_factory=set)
    eq_label: dict[str, str] = field(default_factory=dict)
    """From a label to the one that stands for all its equals."""
    eq_word: dict[str, str] = field(default_factory=dict)
    gold_decides: bool = False
    """Whether both trees lose the same words, as in disco-dop. Its keys switch this on."""

    @classmethod
    def read(cls, source: Source) -> "Parameters":
        numbered = enumerate(map(str.split, read_lines(source)), 1)
        lines = [(number, fields) for number, fields in numbered if fields and fields[0][0] != "#"]
        if not any(key in _KEYS for _, (key, *_) in lines):
            raise SettingsError(f"{source}: there are no EVALB parameters in it")
        parameters = cls(gold_decides=any(key in _ONLY_DISCO_DOP for _, (key, *_) in lines))
        for number, (key, *values) in lines:
            place = f"{source}, line {number}"
            if key in _KEYS:
                try:
                    parameters._set(key, *values)
                except SettingsError as error:
                    raise SettingsError(f"{place}: {error}") from None
            elif key not in _OTHER_METRICS:
                known = ", ".join(_KEYS)
                logger.warning("%s: the key %r is ignored; the keys are %s", place, key[:40], known)
            elif values[:1] != ["0"]:
                logger.warning("%s: %s is ignored, as the summary has no such score", place, key)
        return parameters

    def _set(self, key: str, *values: str) -> None:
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
