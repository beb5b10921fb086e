"""What the attributes of the native syntax, such as `[function=SBJ]`, test."""

import re
from collections.abc import Callable, Collection, Sequence
from functools import partial

from ..evaluation.labels import category
from .conditions import UNBOUNDED, AnyOf, Condition, Range, Strings
from .expressions import Expression
from .flattening import confidence_number

TEXTS = ("label", "function", "word", "lemma", "morph", "feature", "head")

_PAIR = re.compile(r"([^|=;(),]+)=([^|;()]*)")
_BETWEEN_FEATURES = re.compile(r"[\s|.,;()]+")


def text_test(name: str, texts: Collection[str], expressions: Sequence[Expression] = ()) -> Strings:
    literals = frozenset(texts)

    def is_found(text: str) -> bool:
        return any(expression.search(text) for expression in expressions)

    def judge_by(has: Callable[[str, str], bool]) -> Callable[[str], bool]:
        return lambda text: any(has(text, wanted) for wanted in literals) or is_found(text)

    if name == "function":
        return Strings(name, judge=judge_by(_has_function))
    if name == "category":
        return Strings("label", judge=judge_by(_has_category))
    if name == "feature" or name.startswith("morph."):
        parts = (
            _features if name == "feature" else partial(feature_values, name.removeprefix("morph."))
        )
        return Strings("morph", judge=lambda m: any(p in literals or is_found(p) for p in parts(m)))
    return Strings(name, literals, is_found if expressions else None)


def comparison(name: str, sign: str, value: float) -> Condition:
    """No comparison holds for a node without a confidence."""
    least, number = (1, confidence_number(value)) if name == "confidence" else (0, int(value))
    ranges = {
        "<": [(least, number - 1)],
        "<=": [(least, number)],
        "=": [(number, number)],
        "!=": [(least, number - 1), (number + 1, UNBOUNDED)],
        ">=": [(number, UNBOUNDED)],
        ">": [(number + 1, UNBOUNDED)],
    }
    return AnyOf([Range(name, low, high) for low, high in ranges[sign]])


def _has_function(function: str, wanted: str) -> bool:
    """`SBJ` is one of the functions of `PRD-SBJ-1`."""
    return function == wanted or set(re.split("[-=]", wanted)) <= set(re.split("[-=]", function))


def _has_category(label: str, wanted: str) -> bool:
    """Some parsers start the label of a binarized node with `@`, so that is taken literally too."""
    return wanted in (label, category(label)) or label == f"@{wanted}"


def feature_values(feature: str, morph: str) -> list[str]:
    """`Acc` and `Nom` for the `Case` of `Case=Acc,Nom|Number=Sing`."""
    pairs = _PAIR.findall(morph)
    return [value for name, values in pairs if name == feature for value in values.split(",")]


def _features(morph: str) -> list[str]:
    """The parts of `Nom.Sg.Masc` or of `WW(pv,verl,ev)`. `Case=Nom` counts as itself and `Nom`."""
    found = [part for part in _BETWEEN_FEATURES.split(_PAIR.sub("", morph)) if part]
    for name, values in _PAIR.findall(morph):
        for value in values.split(","):
            found += [value, f"{name}={value}"]
    return found
