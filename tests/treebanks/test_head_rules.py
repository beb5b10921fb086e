"""Heads from a user's file, and guessed ones."""

import pytest
from grammar_samples import tree
from treebank_samples import FILES

from spacy_disco.errors import SettingsError
from spacy_disco.grammars.grammar import Grammar
from spacy_disco.grammars.settings import GrammarSettings
from spacy_disco.parsing.parser import Parser
from spacy_disco.treebanks import read_treebank
from spacy_disco.treebanks.schemes.heads import mark_heads, with_heads
from spacy_disco.treebanks.schemes.labels import NEGRA
from spacy_disco.trees.dependencies import head_words

FLAT = "(S (a 0=a1) (B:HD 1=b1) (a 2=a2) (CC 3=and) (B 4=b2) (p 5=.))"


def root_word(marked):
    return marked.words[head_words(marked)[marked.root]]


@pytest.fixture
def rules(tmp_path):
    def write(text):
        (tmp_path / "x.headrules").write_text(text, "utf-8")
        return str(tmp_path / "x.headrules")

    return write


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("S left-to-right B A", "b1"),
        ("s LEFT x a b", "a1"),
        ("S right-to-left A B", "a2"),
        ("S right B", "b2"),
        ("S leftdis B A", "a1"),
        ("S rightdis A B", "b2"),
        ("\ufeff% S left B\n\nS left X % B\nS right A\nS left B", "a2"),
        ("S left X\nS right", "b2"),
        ("S left X\nS right\nS left A", "a1"),
        ("S like T\nT like U\nU right A", "a2"),
        ("S left X\nS like T\nS left A\nT right B", "b2"),
        ("T left A", "b1"),
    ],
)
def test_a_file_decides_in_treebanks_and_in_parses(rules, text, expected):
    file = rules(text)
    assert root_word(next(mark_heads([tree(FLAT)], file))) == expected
    grammar = Grammar.train([tree(FLAT)], GrammarSettings(preset="plcfrs", head_rules=file))
    assert root_word(Parser(grammar).parse(tree(FLAT).words)) == expected


@pytest.mark.parametrize(("text", "expected"), [("S left A", "a1"), ("root left B", "b1")])
def test_the_root_takes_its_largest_child_unless_it_has_rules(rules, text, expected):
    file, two = rules(text), "(ROOT (S (a 0=a1) (a 1=a2)) (B 2=b1))"
    assert root_word(next(mark_heads([tree(two)], file))) == expected
    grammar = Grammar.train([tree(two)], GrammarSettings(preset="plcfrs", head_rules=file))
    assert root_word(Parser(grammar).parse(tree(two).words)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("S left A\nS sideways A", "line 2: expected one of left-to-right, .* found 'sideways'"),
        ("S", "line 1: .* found nothing"),
        ("S like", "line 1: like takes one label"),
        ("S like T", "line 1: there are no rules for T"),
        ("S like T\nT like S", "line 2: the rules for S copy themselves"),
        ("% nothing", "there are no head rules"),
    ],
)
def test_a_bad_file(rules, text, message):
    with pytest.raises(SettingsError, match=message):
        next(mark_heads([tree(FLAT)], rules(text)))


@pytest.mark.parametrize(
    ("name", "verbs"),
    [("fr.mrg", ["mange", "voit", "dort"]), ("zh.mrg", ["喜欢", "喜欢", "学习"])],
)
def test_a_guess_makes_the_verb_the_root(caplog, name, verbs):
    assert [root_word(with_heads(each)) for each in read_treebank(FILES / name)] == verbs
    assert [root_word(each) for each in mark_heads(read_treebank(FILES / name))] == verbs
    assert ["are a guess" in message for message in caplog.messages] == [True]


def test_a_file_that_leaves_phrases_out(rules, caplog):
    next(mark_heads(read_treebank(FILES / "fr.mrg"), rules("SENT left VN")))
    assert "has no rules for NP, PP. Their heads are a guess." in caplog.text


def test_a_guess_finds_most_heads_that_a_treebank_names():
    gold = [each for each, _ in zip(read_treebank("starter:de"), range(200), strict=False)]
    disguised = [each.copy() for each in gold]
    for node in (node for each in disguised for node in each.root.walk()):
        node.function = None
        node.label += "" if node.label in ("ROOT", "$.", "$,") else "_"
    named, hits = NEGRA.learn_heads(gold), []
    for right, guessed in zip(map(named.mark, gold), mark_heads(disguised), strict=True):
        pairs = zip(right.root.walk(), guessed.root.walk(), strict=True)
        hits += [ours.is_head for theirs, ours in pairs if theirs.is_head]
    assert sum(hits) > 0.8 * len(hits)
