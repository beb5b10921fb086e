"""What a user may have meant by a label that no tree has."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from difflib import get_close_matches
from typing import TYPE_CHECKING

from ..errors import PatternError
from ..evaluation.labels import category
from ..treebanks.formats.brackets.passages import OPENERS
from ..trees import ROOT
from .blocks import Block
from .expressions import Expression
from .syntax import quoted, written
from .tregex import basic_category

if TYPE_CHECKING:
    from .patterns import Pattern

USE_TREGEX = 'If this is a pattern for Tregex, use syntax="tregex" (--syntax tregex).'


class Hints:
    """The labels and expressions of a pattern that no label in the blocks so far fits."""

    def __init__(self, pattern: Pattern) -> None:
        reading = pattern.reading
        self._is_tregex = reading.is_tregex
        self._labels, self._categories = set(reading.labels), set(reading.categories)
        self._expressions = list(reading.label_expressions)
        self._seen: set[str] = set()
        self._functions: set[str] = set()
        self._signs: dict[str | Expression, str] = {}

    @property
    def is_settled(self) -> bool:
        """Whether all has been found, so that no more blocks need be noted."""
        return not (self._labels or self._categories or self._expressions)

    @property
    def sign_of_tregex(self) -> str | None:
        """Why the pattern seems to take a word or a function for a label, as Tregex does."""
        return next((self._signs[each] for each in self._missing() if each in self._signs), None)

    def note(self, block: Block) -> None:
        if self.is_settled:
            return
        new = set(block.strings("full_label" if self._is_tregex else "label")) - self._seen
        self._seen |= new
        self._labels -= new
        self._categories -= {*new, *map(basic_category if self._is_tregex else category, new)}
        if self._is_tregex:
            self._labels = {label for label in self._labels if not block.number("word", label)}
            self._categories = {c for c in self._categories if not block.number("word", c)}
            return
        self._expressions = [e for e in self._expressions if not any(_fitting(e, new))]
        for function in block.strings("function"):
            self._functions.update(function.split("-"))
        for missing in self._missing():
            if missing not in self._signs and (sign := _sign_of_tregex(missing, block)):
                self._signs[missing] = sign

    def messages(self) -> Iterator[str]:
        for label in sorted(self._labels | self._categories):
            if not self._is_tregex:
                yield f"No node is labelled {label}. {self._advice(label)}"
            elif label.isupper() or label.upper() in self._seen:  # Else it is just a rare word.
                yield f"No node is labelled {label}. {self._tregex_advice(label)}".strip()
        for expression in self._expressions:
            source = f"/{expression.source}/"
            advice = f"For a word, write [word={source}], and for a function [function={source}]."
            yield f"No label matches {source}. {advice}"
        if self.sign_of_tregex:
            yield USE_TREGEX

    def _missing(self) -> list[str | Expression]:
        return [*sorted(self._labels), *self._expressions]

    def _advice(self, label: str) -> str:
        base = category(label)
        if base != label and base in self._seen:
            function = written(label[len(base) :].removeprefix("-"))
            return f"For a function, write {written(base)}[function={function}]."
        if longer := self._longer(label):
            return longer
        if label in self._functions:
            return f"For a function, write [function={written(label)}]."
        return f"{self._question(label)}For a word, write [word={quoted(label)}]."

    def _tregex_advice(self, label: str) -> str:
        if label in OPENERS and ROOT in self._seen:
            return f"Whatever a file calls the root, write {ROOT}."
        return self._longer(label) or self._question(label)

    def _longer(self, label: str) -> str:
        longer = sorted(seen for seen in self._seen if category(seen) == label)
        return f"For labels such as {longer[0]}, write @{written(label)}." if longer else ""

    def _question(self, label: str) -> str:
        by_case = {seen.upper(): seen for seen in sorted(self._seen)}
        similar = get_close_matches(label.upper(), by_case, n=1, cutoff=0.8)
        return f"Did you mean {written(by_case[similar[0]])}? " if similar else ""


def _sign_of_tregex(missing: str | Expression, block: Block) -> str | None:
    """One tree is little evidence, so the word or function must be spelled out in the pattern."""
    if isinstance(missing, str):
        if block.number("full_label", missing):
            return f"{missing} is a label with a function here, which a label alone never matches."
        if not missing.isupper() and block.number("word", missing):
            return f"{missing} is a word here, which a label never matches."
        return None
    spelled = set(re.findall(r"\w{2,}", missing.source))
    for label in _fitting(missing, block.strings("full_label")):
        if spelled.intersection(label.split("-")[1:]):
            return f"/{missing.source}/ fits {label} only with its function, which a label lacks."
    words = [word for word in sorted(spelled) if not word.isupper() and block.number("word", word)]
    for word in _fitting(missing, words):
        return f"/{missing.source}/ fits no label here, but the word {word}."
    return None


def _fitting(expression: Expression, texts: Collection[str]) -> list[str]:
    try:
        return [text for text in texts if expression.search(text)]
    except PatternError:  # It is for the search to refuse what is too slow.
        return []
