import pytest
from hypothesis import given
from strategies import trees
from treebank_samples import EXPORT, read

from spacy_disco.errors import TreebankError
from spacy_disco.evaluation import Matches, evaluate
from spacy_disco.treebanks import read_treebank

GOLD = "(ROOT (S (VP (N 0=a) (V 3=d)) (NP (N 1=b) (N 2=c))) ($. 4=.))"


@pytest.fixture
def score(tmp_path):
    return lambda gold, parsed, **options: evaluate(
        read(tmp_path, gold), read(tmp_path, parsed), **options
    )


def test_matches_are_multisets():
    matches = Matches()
    assert not matches.add("aab", "aaacd")
    assert (matches.matched, matches.precision, matches.f1) == (2, 40, 50)
    assert matches.add("ab", "ba")
    assert Matches().f1 == 0


def test_brackets_and_tags(score):
    scores = score(GOLD, "(ROOT (S (XP (N 0=a) (N 3=d)) (NP (NP (N 1=b) (N 2=c))) (N 4=.)))")
    assert (scores["gold_brackets"], scores["parsed_brackets"], scores["exact"]) == (3, 4, 0)
    assert (scores["precision"], scores["recall"]) == (50, pytest.approx(200 / 3))
    assert (scores["unlabelled_recall"], scores["disc_f1"], scores["tag_accuracy"]) == (100, 0, 75)
    assert scores["per_label"]["NP"]["precision"] == 50


def test_punctuation_makes_no_gap_and_no_phrase(score):
    scores = score(
        "(ROOT (NP (N 0=a) (N 2=b)) (P (let 1=*)))", "(ROOT (NP (N 0=a) (N 1=*) (N 2=b)))"
    )
    assert (scores["exact"], scores["gold_brackets"], scores["disc_gold_brackets"]) == (100, 1, 0)


def test_empty_elements_are_not_scored(score):
    assert score("(S (NP-1 (-NONE- *)) (VP (V go)))", "(S (VP (V 0=go)))")["exact"] == 100


def test_heads_of_parses_come_from_rules_learned_on_the_gold_trees(score):
    same = "(S (VP (NN 0=Grüße) (VVPP 3=bestellt)) (VAFIN 1=hat) (PPER 2=er) ($. 4=.))"
    flat = "(S (NN 0=Grüße) (VVPP 3=bestellt) (VAFIN 1=hat) (PPER 2=er) ($. 4=.))"
    assert (score(EXPORT, same)["uas"], score(EXPORT, flat)["uas"]) == (100, 75)


def test_coverage(score):
    assert score(2 * EXPORT, EXPORT + EXPORT.replace("S 7", "S 7 %% status=flat"))["coverage"] == 50


def test_the_length_counts_punctuation(score):
    assert [score(GOLD, GOLD, max_length=n)["sentences"] for n in (4, 5)] == [0, 1]


@given(trees(functions=(None, "HD")))
def test_a_tree_matches_itself_and_is_left_alone(tree):
    scores = evaluate([tree], [tree])
    assert scores["exact"] == scores["uas"] == scores["tag_accuracy"] == 100
    assert not any(node.is_head for node in tree.root.walk())


@pytest.mark.parametrize(
    ("parsed", "message"),
    [
        ("(X a)\n(S (X b) (X x))", "sentence 2 .'b c'. .* word 2 is 'c' in the gold tree and 'x'"),
        ("(X a)\n(X b)", "sentence 2 .* word 2 is 'c' in the gold tree and missing"),
        ("(X a)", "sentence 2 .* the parsed trees end before it"),
        ("(X a)\n(S (X b) (X c))\n(X d)", "sentence 3 .'d'. .* the gold trees end before it"),
    ],
)
def test_the_first_sentence_that_differs_is_named(score, parsed, message):
    with pytest.raises(TreebankError, match=message):
        score("(X a)\n(S (X b) (X c))", parsed)


def test_the_figures_of_disco_dop(shared):
    files = (shared / "reference" / f"alpino-test.{name}.export" for name in ("gold", "disco-dop"))
    scores = evaluate(*map(read_treebank, files))
    expected = {
        "sentences": 671,
        "gold_brackets": 6669,
        "disc_gold_brackets": 555,
        "parsed_brackets": 6647,
        "disc_parsed_brackets": 482,
        "recall": 68.02,
        "precision": 68.24,
        "f1": 68.13,
        "exact": 22.21,
        "tag_accuracy": 95.28,
        "disc_f1": 41.27,
    }
    assert {key: round(scores[key], 2) for key in expected} == expected
