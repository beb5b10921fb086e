"""A regular expression means what it does in Python's `re`."""

import re
import sys
import unicodedata

import pytest

from spacy_disco.errors import PatternError
from spacy_disco.search import Pattern
from spacy_disco.search.expressions import Expression

TEXTS = [
    "a",
    "aaa",
    "A b",
    "CO₂",
    "½",
    "e\u0301",
    "é",
    "हिन्दी",
    "ß",
    "SS",
    "[",
    "a{e}",
    "{s}",
    "‿",
    "w",
]
SOURCES = r"""
    ^\w+$ \W e\b O\B \bb ^[^\W\d_]+$ ^[\w-]+$ [\W] ^[^\w] (?a)^\w+$ \\w [\b] ^.$ \d \s
    (?i)ß (?i)^\w+$ (?i)co [[] (?#(?R)a \N{HYPHEN}|a
    ^a{,3}$ ^a{2}$ ^a{,}$ a{e} a{e<=1} {s} a{ a{} ^.{0,200000}$
"""


@pytest.mark.filterwarnings("ignore:Possible nested set")
@pytest.mark.parametrize("source", SOURCES.split())
def test_an_expression_finds_what_re_finds(source):
    expression = Expression(source)
    expected = [text for text in TEXTS if re.search(source, text)]
    assert [text for text in TEXTS if expression.search(text)] == expected


@pytest.mark.parametrize("source", [r"\w", r"\W", r"[\w]", r"[\W]"])
def test_the_characters_of_words(source):
    # The libraries may know different versions of Unicode.
    known = unicodedata.ucd_3_2_0.category
    characters = "".join(c for c in map(chr, range(sys.maxunicode // 8)) if known(c) != "Cn")
    inside, outside = "".join(re.findall(source, characters)), re.sub(source, "", characters)
    assert Expression(f"^{source}*+\\Z").search(inside)
    assert not Expression(source).search(outside)


def test_an_error_points_into_the_text_as_it_was_written():
    with pytest.raises(PatternError) as caught:
        Pattern(r"/\w\b)/")
    assert caught.value.position == 5
