import pytest
import spacy

from spacy_disco.parsing.input.quotes import Quotes, sides
from spacy_disco.pipeline.doc.words import words_in

TOKENIZER = spacy.blank("xx").tokenizer


def shown(words, offsets=()):
    return "".join("()"[closes] for _, closes in sorted(sides(words, offsets)))


@pytest.mark.parametrize("pair", ['""', "“”", "„“", "„”", "«»", "»«", "””"])
def test_every_language(pair):
    text = "{0}We won,{1} she said, {0}at last{1}.".format(*pair)
    words = words_in(TOKENIZER(text)[:])
    assert shown(words.texts, words.offsets) == "()()"
    assert shown(words.texts) == "()()"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('It is over," she said.', ")"),
        ('She said: "It is over.', "("),
        ("He said “call it ‘art’” and left.", "(())"),
        ("The parents' car is 'new' here.", "()"),
        ('("Yes")', "()"),
        ("It was the '90s.", ""),
    ],
)
def test_marks_without_a_partner_and_apostrophes(text, expected):
    words = words_in(TOKENIZER(text)[:])
    assert shown(words.texts, words.offsets) == expected


@pytest.mark.parametrize(
    ("lexicon", "expected"),
    [(["``", "''"], "`` a ''"), (["„", "“"], "„ a “"), (['"'], '" a "'), (["»", "«"], "» a «")],
)
def test_they_are_spelled_as_the_treebank_has_them(lexicon, expected):
    assert Quotes(lexicon, [])(["»", "a", "«"]) == (expected.split(), None)


def test_penn_has_a_tag_for_each_side():
    assert Quotes(['"'], ["``", "''"])(["“", "a", "”"]) == (['"', "a", '"'], ["``", "", "''"])
