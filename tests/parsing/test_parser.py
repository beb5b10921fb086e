"""Every sentence gets a tree: long ones, impossible ones, and many at once."""

import math
import random
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import pytest
from brute_force import scorer
from grammar_samples import (
    COUNTS,
    OBJECTIVES,
    PRESETS,
    PRUNINGS,
    assert_well_formed,
    frozen,
    model,
    parser,
    train,
    tree,
)
from hypothesis import given, settings
from hypothesis import strategies as st
from starter_samples import TREEBANKS
from strategies import markovizations, treebanks

from spacy_disco.grammars.grammar import Grammar
from spacy_disco.parsing.parser import Parser
from spacy_disco.parsing.settings import ParserSettings
from spacy_disco.treebanks import read_treebank

every_preset = pytest.mark.parametrize("preset", PRESETS)
every_pruning = pytest.mark.parametrize("pruning", PRUNINGS)

SMALL = [
    tree("(S (NP (d 0=the) (n 1=dog)) (v 2=barks))"),
    tree("(S (NP (d 0=the) (n 1=cat)) (v 2=sleeps))"),
    tree("(S (NP (d 0=the) (n 1=dog)) (v 2=sleeps)) (p 3=.)"),
]
# A row of `a` has very many trees under this one, most of them discontinuous.
AMBIGUOUS = [
    tree("(S (S (n 0=a)) (S (S (n 1=a)) (S (n 2=a))))"),
    tree("(S (S (S (n 0=a)) (S (n 2=a))) (S (n 1=a)))"),
    tree("(S (S (S (n 0=a)) (S (n 2=a))) (S (S (n 1=a)) (S (n 3=a))))"),
]


TOKENS = st.tuples(st.sampled_from("abc,"), st.sampled_from([None, "n", "v", "unheard-of"]))


@every_preset
@settings(max_examples=40)
@given(
    treebanks(max_words=7, words=("a", "b", ","), functions=(None, "hd")),
    markovizations(),
    st.lists(TOKENS, min_size=1, max_size=7),
    st.sampled_from(OBJECTIVES),
    st.booleans(),
)
def test_every_sentence_gets_a_well_formed_tree(preset, treebank, options, tokens, objective, move):
    grammar = train(treebank, preset, lower_punctuation=move, rare_threshold=2, **options)
    choices = {"objective": objective, "derivations": 50, "n_best": 3, "raise_punctuation": move}
    for pruning in PRUNINGS:
        parse = parser(grammar, pruning=pruning, split_k=50, lcfrs_k=20, **choices).parse
        for words, tags in [zip(*tokens, strict=True), (treebank[0].words, None)]:
            assert_well_formed(parse(words, tags), words, treebank)


def long_tree(length, *places):
    """A phrase of the words at three places, and a deep right-branching one in each gap."""
    phrases = []
    for number, (start, end) in enumerate(zip([-1, *places], [*places, length], strict=True)):
        inner = "".join(f"(F{number} (f{number} {p}=f{number}) " for p in range(start + 1, end - 1))
        phrases.append(
            f"{inner}(F{number} (e{number} {end - 1}=e{number}))" + ")" * (end - start - 2)
        )
    x, y, z = places
    crossing = f"(VP (NP (x {x}=x) (y {y}=y)) (z {z}=z))"
    return tree(f"{phrases[0]} (S (T {crossing} {phrases[1]}) {phrases[2]}) {phrases[3]}")


@pytest.mark.parametrize(
    ("preset", "pruning"),
    [*product(PRESETS[:3], PRUNINGS), *((preset, "posterior") for preset in PRESETS[3:])],
)
@pytest.mark.parametrize(
    "shape",
    [
        (63, 5, 30, 61),
        (64, 5, 30, 62),
        (65, 5, 61, 63),
        (70, 2, 62, 64),
        (70, 63, 65, 67),
        (128, 64, 100, 126),
        (135, 10, 63, 128),
        (135, 60, 127, 130),
        (200, 65, 129, 192),
    ],
    ids=str,
)
def test_discontinuities_across_the_words_of_a_bit_set(preset, pruning, shape):
    treebank, gold = [long_tree(15, 3, 7, 11), long_tree(19, 4, 9, 14)], long_tree(*shape)
    parsed = parser(train(treebank, preset), pruning=pruning).parse(gold.words)
    assert (parsed.status, str(parsed)) == ("full", str(gold))
    if preset in COUNTS:
        expected = scorer(model(treebank, preset))(*frozen([gold]))
        assert parsed.log_prob == pytest.approx(math.log(expected))


@every_preset
@pytest.mark.parametrize(("pruning", "objective"), list(zip(2 * PRUNINGS, OBJECTIVES, strict=True)))
def test_a_probability_below_the_smallest_double(preset, pruning, objective):
    treebank = [tree(f"(S (n 0=a{number}) (S (v 1=b)))") for number in range(200)]
    words = ["a1"] * 150 + ["b"]
    parsed = parser(train(treebank, preset), pruning=pruning, objective=objective).parse(words)
    assert -2000 < parsed.log_prob == pytest.approx(parsed.sentence_log_prob)
    assert math.exp(parsed.log_prob) == 0
    # Double-DOP has the whole tree, less its noun, as a second fragment at the root.
    if at_root := {"split-pcfg": 1, "plcfrs": 1, "hybrid": 1, "double-dop": 0.5}.get(preset):
        assert parsed.log_prob == pytest.approx(150 * math.log(0.5 / 200) + math.log(0.5 * at_root))
    assert [phrase.confidence for phrase in parsed.phrases()] == pytest.approx([1] * 151)


@every_preset
@every_pruning
class TestFallbacks:
    def test_phrases_that_make_no_sentence(self, preset, pruning):
        parsed = parser(train(SMALL, preset), pruning=pruning).parse(["barks", "the", "cat"])
        assert parsed.status == "partial"
        assert str(parsed) == "(ROOT (v 0=barks) (NP (d 1=the) (n 2=cat)))"

    def test_words_that_make_no_phrase(self, preset, pruning):
        parsed = parser(train(SMALL, preset), pruning=pruning).parse(["dog", "the"])
        assert (parsed.status, str(parsed)) == ("flat", "(ROOT (n 0=dog) (d 1=the))")

    @pytest.mark.parametrize("tag", ["v", "unheard-of", None])
    def test_the_lexicon_stands_in_for_a_tag(self, preset, pruning, tag):
        parse = parser(train(SMALL, preset), pruning=pruning).parse
        parsed = parse(SMALL[0].words, ["d", tag, "v"])
        assert (parsed.status, str(parsed)) == ("full", str(SMALL[0]))
        assert parse(SMALL[0].words, ["d", tag, "v"], keep_tags=True).tags == ["d", tag or "n", "v"]

    def test_a_given_tag_overrules_the_lexicon(self, preset, pruning):
        parse = parser(train(SMALL, preset), pruning=pruning).parse
        parsed = parse(["the", "barks", "dog"], ["d", "n", "v"])
        assert str(parsed) == "(ROOT (S (NP (d 0=the) (n 1=barks)) (v 2=dog)))"

    def test_too_few_edges(self, preset, pruning):
        options = {"pruning": pruning, "threshold": 1e-9, "derivations": 10, "max_edges": 1000}
        parse = parser(train(AMBIGUOUS, preset), **options).parse
        parsed = parse(["a"] * 60)
        assert parsed.status != "full"
        assert_well_formed(parsed, ["a"] * 60, AMBIGUOUS)
        assert parse(["a"] * 3).status == "full"

    def test_a_sentence_over_the_limit_is_cut_at_its_marks(self, preset, pruning):
        parse = parser(train(SMALL, preset), pruning=pruning, max_length=6).parse
        whole, parsed = parse(SMALL[2].words), parse(SMALL[2].words * 150)
        assert (whole.status, parsed.status) == ("full", "partial")
        assert [node.label for node in parsed.root.children] == ["S", "p"] * 150
        assert parsed.log_prob == pytest.approx(150 * whole.log_prob)
        assert_well_formed(parsed, SMALL[2].words * 150, SMALL)


def test_a_partial_parse_that_starts_with_a_phrase_has_a_probability():
    parse = parser(train(SMALL)).parse
    first, last = parse(["the", "cat", "the"]), parse(["the", "the", "cat"])
    assert (first.status, last.status) == ("partial", "partial")
    assert first.log_prob == pytest.approx(last.log_prob)


def test_the_probability_of_a_partial_parse_is_that_of_its_pieces():
    parsed = parser(train(SMALL[:1], "double-dop"), objective="mcp").parse(["the", "dog", "the"])
    assert str(parsed) == "(ROOT (NP (d 0=the) (n 1=dog)) (d 2=the))"
    assert parsed.log_prob == pytest.approx(2 * math.log(1e-4))


def test_nested_parts_with_one_label_have_a_probability():
    gold = tree("(S (VP (VP (n 0=a) (v 2=b)) (v 3=c)) (v 1=d))")
    parsed = parser(train([gold], "split-pcfg", v=2)).parse(gold.words)
    assert str(parsed) == str(gold)
    assert parsed.log_prob > -100


@pytest.mark.parametrize("max_length", [1, 2, 3, 5])
def test_pieces_cover_a_sentence_without_marks(max_length):
    words = SMALL[0].words * 3
    parsed = parser(train(SMALL), max_length=max_length).parse(words)
    assert_well_formed(parsed, words, SMALL)
    assert all(parsed.spans()[node].bit_count() <= max_length for node in parsed.phrases())


def test_a_sentence_needs_a_word():
    with pytest.raises(ValueError, match="at least one word"):
        parser(train(SMALL)).parse([])


# A rule of a hybrid grammar builds a whole unary chain, so it has no cycles.
@pytest.mark.parametrize("preset", [preset for preset in PRESETS if preset != "hybrid"])
@every_pruning
def test_a_unary_cycle_ends(preset, pruning):
    treebank = [tree("(S (VP (S (S (n 0=a)))))"), tree("(VP (S (VP (n 0=a))))"), *AMBIGUOUS]
    many = dict.fromkeys(["n_best", "derivations", "split_k", "lcfrs_k"], 10_000)
    parsed = parser(train(treebank, preset), pruning=pruning, **many).parse(["a", "a"])
    assert_well_formed(parsed, ["a", "a"], treebank)
    assert len(set(map(str, parsed.n_best))) == len(parsed.n_best) > 1
    assert sum(math.exp(tree.log_prob) for tree in parsed.n_best) <= 1


@every_preset
@every_pruning
def test_neither_threads_nor_earlier_sentences_change_a_tree(preset, pruning):
    grammar = train(SMALL + AMBIGUOUS * 2, preset)
    options = {"pruning": pruning, "objective": "mcp", "n_best": 2, "derivations": 20}
    sentences = [["a"] * n for n in range(1, 9)]
    sentences += map(list, product(["the", "a"], ["dog", "new"], ["barks", "a"]))

    def outcome(parser, words):
        parsed = parser.parse(words)
        trees = (parsed, *parsed.alternatives)
        return [(str(t), t.status, t.log_prob) for t in trees]

    expected = [outcome(parser(grammar, **options), words) for words in sentences]
    order = random.Random(0).choices(range(len(sentences)), k=60)
    shared = parser(grammar, **options)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda number: outcome(shared, sentences[number]), order))
    assert found == [expected[number] for number in order]


def test_other_spellings_parse_like_the_treebanks_own():
    treebank = [tree('(S (q 0=") (n 1=café) (q 2="))'), tree("(NP (v 0=a) (v 1=b) (v 2=c))")]
    parse = parser(train(treebank)).parse
    parsed = parse(["„", "cafe\u0301", "“"], [None, "N|soort|ev", None])
    assert parsed.words == ["„", "cafe\u0301", "“"]
    assert (parsed.tags, parsed.log_prob) == (["q", "n", "q"], parse(treebank[0].words).log_prob)


def test_n_best_looks_beyond_what_pruning_left():
    trees = list(read_treebank(TREEBANKS["de"]))
    grammar = Grammar.train(trees)
    one, three = Parser(grammar), Parser(grammar, ParserSettings(n_best=3))
    exhaustive = Parser(grammar, ParserSettings(n_best=3, pruning="none"))
    for words in [each.words for each in trees if 6 < len(each) < 9][:10]:
        found = three.parse(words)
        assert str(found) == str(one.parse(words))
        assert len(set(map(str, found.n_best))) == len(exhaustive.parse(words).n_best)
