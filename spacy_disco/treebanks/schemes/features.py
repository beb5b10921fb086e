"""Morphology as Universal Dependencies and spaCy write it: `Case=Nom|Number=Sing`."""

import re

_VALUE = r"[A-Z0-9][A-Za-z0-9]*"
_FEATURE = rf"[A-Z][A-Za-z0-9]*(?:\[[a-z0-9]+\])?={_VALUE}(?:,{_VALUE})*"
_FEATURES = re.compile(rf"{_FEATURE}(?:\|{_FEATURE})*")


def is_universal(morph: str | None) -> bool:
    """A treebank's own, such as `Nom.Sg.Masc` or `case=nom`, is not."""
    return morph is not None and _FEATURES.fullmatch(morph) is not None
