"""The unknown-word model of van Cranenburgh and Bod (2013, section 5.2)."""

import math

import pytest
from grammar_samples import parser, train, tree
from hypothesis import given
from hypothesis import strategies as st

from spacy_disco.grammars.lexicon.signatures import signature

# Twelve nouns and ten verbs seen once, one of each seen often, thirty names, and closed classes.
WORDS = {
    "n": [f"{letter}xung" for letter in "ABCDEFGHIJKL"] + ["Haus"] * 6,
    "v": [f"{letter}xen" for letter in "abcdefghij"] + ["steht"] * 5,
    "name": [f"N{number}" for number in range(30)],
    "d": ["das"],
    "x": ["nur"],
}
TREEBANK = [tree(f"(S (d 0=die) ({tag} 1={word}))") for tag in WORDS for word in WORDS[tag]]


def trained(**settings):
    return train(TREEBANK, **{"rare_threshold": 4, "open_class_threshold": 2} | settings)


def emission(grammar, word, is_first=False):
    probabilities = grammar.lexicon.emission(word, is_first).probability
    return {s.label: p for s, p in zip(grammar.rules.symbols, probabilities, strict=False) if p}


def open_tags(grammar):
    pairs = zip(grammar.rules.symbols, grammar.lexicon.is_open, strict=False)
    return {symbol.label for symbol, is_open in pairs if is_open}


@pytest.mark.parametrize(
    ("word", "is_first", "features"),
    [
        ("Zeitung", False, "title -ng"),
        ("Zeitung", True, "first -ng"),
        ("NATO", True, "upper -to"),
        ("lesen", False, "lower -en"),
        ("oft", False, "lower"),
        ("3M", False, "mixed digit"),
        ("1.000,5", False, "no-letters digit period comma"),
        ("Öl-Preis", False, "title dash -is"),
        ("usw.", False, "lower period"),
        ("", False, "no-letters"),
    ],
)
def test_signatures(word, is_first, features):
    assert signature(word, is_first) == f"<unknown {features}>"


def test_a_tag_with_many_word_types_is_open():
    assert open_tags(trained()) == {"n", "v", "name"}
    assert open_tags(trained(open_class_threshold=1)) == {"n", "v", "name", "d"}
    assert open_tags(trained(open_class_threshold=150)) == {"n", "v", "name"}


def test_only_rare_open_class_words_are_replaced():
    signatures = {"<unknown title -ng>", "<unknown lower -en>", "<unknown upper digit>"}
    common = {"die", "das", "nur", "Haus"} | signatures
    assert set(trained().lexicon.known.word) == common | {"steht"}
    assert set(trained(rare_threshold=5).lexicon.known.word) == common | {"<unknown lower -ht>"}


def test_known_words_have_their_relative_frequencies():
    grammar = trained()
    assert emission(grammar, "Haus") == pytest.approx({"n": 6 / 18})
    assert emission(grammar, "nur") == {"x": 1}
    assert emission(grammar, "Steht", is_first=True) == pytest.approx({"v": 5 / 15})
    assert emission(grammar, "Steht") != emission(grammar, "steht")


def test_rare_and_unknown_words_share_their_signature():
    grammar = trained()
    assert "Axung" in grammar.lexicon
    assert "Zeitung" not in grammar.lexicon
    assert emission(grammar, "Axung") == pytest.approx({"n": 1 / 18})
    assert emission(grammar, "Zeitung") == pytest.approx({"n": 1 / 18})
    assert emission(grammar, "lesen") == pytest.approx({"v": 1 / 15})
    assert set(emission(grammar, "§§")) == open_tags(grammar)


def test_epsilon_goes_to_open_words_with_open_tags():
    grammar = trained(epsilon=0.01)
    # There are five open words, signatures included. Nouns and verbs lack three, names four.
    expected = {"n": 6 / 18.03, "v": 0.01 / 15.03, "name": 0.01 / 30.04}
    assert emission(grammar, "Haus") == pytest.approx(expected)
    assert set(emission(grammar, "das")) == {"d"}
    lexicon = grammar.lexicon
    totals = sum(lexicon.emission(word).probability for word in set(lexicon.known.word))
    assert list(totals) == pytest.approx([1] * 5)


def test_a_rare_word_and_its_ending_outweigh_the_signature():
    tagged = [("n", f"{c}aken") for c in "bdhlrz"] + [("v", f"{c}open") for c in "dhklnp"]
    treebank = [tree(f"({tag} 0={word})") for tag, word in [*tagged, ("v", "maken")]]
    grammar = train(treebank, rare_threshold=4)
    best = [parser(grammar).parse([word]).tags for word in ("kaken", "slopen", "maken")]
    assert best == [["n"], ["v"], ["v"]]


@pytest.fixture(scope="module", params=[0, 0.01])
def smoothed(request):
    return trained(epsilon=request.param)


@given(word=st.text("aBßİ1-., <§\u0301", max_size=8), is_first=st.booleans())
def test_any_word_has_a_tag(smoothed, word, is_first):
    found = emission(smoothed, word, is_first)
    assert found
    assert all(0 < probability <= 1 for probability in found.values())


def test_a_fragment_with_a_signature_takes_an_unknown_word():
    treebank = [tree(f"(S (d 0=die) (n 1={word}))") for word in ("die", "Axung", "Bxung")] * 2
    treebank += [tree("(S (n 0=die) (d 1=die))")]
    grammar = train(treebank, "double-dop", rare_threshold=2)
    as_signature = [tree(str(t).replace("Axung", "U").replace("Bxung", "U")) for t in treebank]
    expected = parser(train(as_signature, "double-dop")).parse(["die", "U"]).log_prob
    for word, share in [("Axung", 2 / 4), ("Zeitung", 1 / 4)]:
        found = parser(grammar).parse(["die", word]).log_prob
        assert found == pytest.approx(expected + math.log(share))
