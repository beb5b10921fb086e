"""A search that would not end is refused."""

import pytest
from treebank_samples import FILES

from spacy_disco.errors import PatternError
from spacy_disco.search import Pattern, expressions, matching
from spacy_disco.treebanks import read_treebank

CASES = FILES.with_name("search")
SIX_NAMES = "S < *=a < *=b < *=c < *=d < *=e < *=f"


@pytest.fixture
def wide():
    return next(read_treebank(CASES / "wide40.discbracket"))


def test_an_expression_that_backtracks(monkeypatch):
    monkeypatch.setattr(expressions, "MAX_SECONDS", 0.05)
    [tree] = read_treebank(CASES / "regex.discbracket")
    assert Pattern("[word=/^(a+)+$/]").find(tree) == []
    assert len(Pattern(r"[word=/^(a+)\1!/]").find(tree)) == 1
    with pytest.raises(PatternError, match=r"/\^\(a\|aa\)\+\$/ takes too long, as on 'aaa"):
        Pattern("[word=/^(a|aa)+$/]").find(tree)


def test_an_expression_that_is_a_little_slow_on_every_word(wide, monkeypatch):
    clock = iter(range(1000))
    monkeypatch.setattr(expressions, "thread_time", lambda: next(clock) / 10)
    with pytest.raises(PatternError, match="takes too long, as on 'w10'"):
        Pattern("[word=/x/]").find(wide)


@pytest.mark.parametrize(
    ("text", "syntax"), [(SIX_NAMES, "native"), ("S" + " < __" * 30, "tregex")]
)
def test_too_many_matches(wide, text, syntax):
    with pytest.raises(PatternError, match=r"more than 100,000 ways.*once"):
        Pattern(text, syntax=syntax).matches(wide)
    assert len(Pattern(text, syntax=syntax).find(wide)) == 1
    assert len(Pattern(text, syntax=syntax, once=True).matches(wide)) == 1


def test_too_many_tries(wide, monkeypatch):
    monkeypatch.setattr(matching, "MAX_WORK", 10_000)
    with pytest.raises(PatternError, match="more than 10,000 steps"):
        Pattern(f"{SIX_NAMES} < (* $. =f , =f)").find(wide)
    assert Pattern(f"{SIX_NAMES} < (NN < *)").matches(wide) == []


def test_the_longest_pattern(wide):
    links = "".join(f" <, *=n{number}" for number in range(2400))
    assert len(Pattern(f"S{links}").matches(wide)) == 1
    with pytest.raises(PatternError, match="more than 5,000 tests and relations"):
        Pattern(f"S{links}" + " < NN" * 100)


def test_too_many_pairs(wide, monkeypatch):
    monkeypatch.setattr(matching, "MAX_PAIRS", 10_000)
    with pytest.raises(PatternError, match="10,000 pairs of nodes in one tree, which has 40 words"):
        Pattern("__ .+(__) __", syntax="tregex").find(wide)
