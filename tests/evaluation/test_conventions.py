"""The conventions that published scores follow."""

import pytest
from treebank_samples import SCORES

from spacy_disco.evaluation import evaluate
from spacy_disco.treebanks import read_treebank
from spacy_disco.treebanks.schemes.punctuation import is_punctuation


@pytest.mark.parametrize(
    ("gold", "parsed", "expected"),
    [
        ("prt.gold.mrg", "prt.parsed.mrg", {"f1": 100}),
        ("func.gold.discbracket", "func.parsed.discbracket", {"f1": 100, "tag_accuracy": 100}),
        ("lrb.gold.mrg", "lrb.parsed.discbracket", {"f1": 100}),
        ("lrb.gold.mrg", "lrb.parsed.mrg", {"f1": 66.67}),
        (
            "func.gold.discbracket",
            "noparse.parsed.discbracket",
            {"parsed_brackets": 0, "coverage": 0},
        ),
        ("s1-gold.mrg", "s1-parsed.mrg", {"f1": 100}),
        ("pu-gold.mrg", "pu-parsed.mrg", {"f1": 100}),
        ("failed-gold.mrg", "failed-parsed.mrg", {"precision": 100, "recall": 50, "coverage": 50}),
    ],
)
def test_scores(gold, parsed, expected):
    scores = evaluate(
        read_treebank(SCORES / gold), read_treebank(SCORES / parsed, keep_failed=True)
    )
    assert {key: round(scores[key], 2) for key in expected} == expected


def test_punctuation_in_any_script():
    assert all(is_punctuation(word, "X") for word in "，。、“„¿،؟।։׃…—「")
    assert not any(is_punctuation(word, "X") for word in "%§％€猫é")
