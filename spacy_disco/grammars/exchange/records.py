"""What a line of a grammar file says, and where it says so."""

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from ...errors import ModelError
from ...treebanks import read_lines
from ...treebanks.io.files import Source
from ..productions import Yield

_WEIGHT = re.compile(r"\d+/\d*[1-9]\d*|(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?", re.ASCII)
SMALLEST_WEIGHT, LARGEST_WEIGHT = 1e-100, 1e50


class FileLine(NamedTuple):
    file: str = ""
    line: int = 0

    def error(self, cause: str) -> ModelError:
        return ModelError(f"{self}: {cause}")

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}"


class Rule(NamedTuple):
    """A rule over labels as a file spells them."""

    parent: str
    children: tuple[str, ...]
    yields: Yield
    weight: float
    place: FileLine = FileLine()


class Entry(NamedTuple):
    word: str
    tag: str
    weight: float
    place: FileLine = FileLine()


def numbered_lines(source: Source, encoding: str | None) -> Iterator[tuple[FileLine, str]]:
    """The lines that are not blank."""
    for number, line in enumerate(read_lines(source, encoding=encoding), 1):
        if text := line.strip(" \t"):
            yield FileLine(str(source), number), text


def fields(text: str) -> list[str]:
    """Unlike `str.split`, this leaves a word with a no-break space whole."""
    return re.findall(r"[^ \t]+", text)


def is_weight(text: str) -> bool:
    return len(text) < 1000 and bool(_WEIGHT.fullmatch(text))


def read_weight(text: str, place: FileLine) -> float:
    if not is_weight(text):
        raise place.error(f"{text!r} is no weight; write it like 3, 0.25 or 1/4")
    weight = Fraction(text) if "/" in text else float(text)
    if weight > LARGEST_WEIGHT:
        raise place.error(f"the weight {text} is above {LARGEST_WEIGHT}")
    return float(weight)


def write_weight(weight: float) -> str:
    """With few enough digits that a count with a rounding error is a count again."""
    return f"{weight:.13g}"
