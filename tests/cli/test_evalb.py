"""`evaluate --params`"""

import json
import re
import shutil
from pathlib import Path

import pytest

GOLD = "(S (NP (NNP Ann) (POS ')) (VP (VBD gave) (PRT (RP up))) (. .))"


@pytest.fixture
def evalb(command):
    def run(parameters, parsed, gold=GOLD, options=""):
        for name, text in {"prm": parameters, "gold": gold, "parsed": parsed}.items():
            Path(name).write_text(text + "\n")
        status, out, _ = command(f"evaluate gold parsed --params prm --json {options}")
        return status or json.loads(out)

    return run


def test_evalbs_own_sample(command, shared):
    shutil.copytree(shared / "data/formats/evalb-sample", "e")
    _, out, _ = command("evaluate e/sample.gld e/sample.tst --params e/sample.prm")
    # The sample was made before EVALB had a line for F1.
    expected = "".join(Path("e/sample.rsl").read_text().partition("=== Summary")[1:])
    assert re.sub("Bracketing FMeasure.*\n", "", out) == expected
    assert "=  90.53\nBracketing FMeasure       =  89.12\nComplete" in out
    for name in ("COLLINS", "new"):
        assert not command(f"evaluate e/sample.gld e/sample.gld --params e/{name}.prm")[0]


@pytest.mark.parametrize(
    ("parameters", "matched", "gold"),
    [
        ("DEBUG 0", 2, 4),
        ("DELETE_LABEL .", 3, 4),
        ("DELETE_LABEL .\nEQ_LABEL ADVP X\nEQ_LABEL PRT X  # a comment", 4, 4),
        ("LABELED 0", 3, 4),
        ("DELETE_WORD .\nLA 0\nTED 0\nDEP 0", 3, 4),
        ("DELETE_LABEL S\nDELETE_LABEL #", 1, 3),
    ],
)
def test_parameters(evalb, parameters, matched, gold):
    scores = evalb(parameters, "(S (NP (NNP Ann) (POS ')) (VP (VBD gave) (ADVP (RP up)) (. .)))")
    assert (scores["matched_brackets"], scores["gold_brackets"]) == (matched, gold)


def test_an_unknown_key_only_warns(evalb, caplog):
    assert evalb("DEBUG 0\nLABELLED 0", GOLD)["f1"] == 100
    assert "prm, line 2: the key 'LABELLED' is ignored" in caplog.text


def test_only_discontinuous_brackets(evalb):
    gold = "(S (VP (A 0=a) (C 2=c)) (B 1=b))\n(S (A 0=a))"
    scores = evalb("DISC_ONLY 1", gold.replace("(S", "(X"), gold)
    assert (scores["sentences"], scores["gold_brackets"], scores["f1"]) == (1, 1, 100)


def test_with_disco_dops_keys_the_gold_tags_decide(evalb):
    parsed = GOLD.replace("(. .)", "(NN .)")
    assert evalb("DELETE_LABEL .", parsed)["error_sentences"] == 1
    assert evalb("DELETE_LABEL .\nDISC_ONLY 0", parsed)["f1"] == 100


def test_words_at_the_root_can_be_deleted(evalb):
    gold, parsed = "(ROOT (S (A a)) (B b))", "(ROOT (S (A a) (B b)))"
    assert evalb("DELETE_ROOT_PRETERMS 0", parsed, gold)["f1"] == 0
    assert evalb("DELETE_ROOT_PRETERMS 1", parsed, gold)["f1"] == 100


def test_a_possessive_tagged_as_a_quote(evalb):
    parsed = GOLD.replace("POS", "''")
    assert evalb("DELETE_LABEL ''", parsed)["error_sentences"] == 1
    scores = evalb("DELETE_LABEL ''\nQUOTE_LABEL ''\nQUOTE_LABEL POS", parsed)
    assert (scores["f1"], scores["tag_accuracy"]) == (100, 80)


@pytest.mark.parametrize("failure", ["", "(())"])
def test_a_failed_parse_is_skipped(evalb, failure):
    scores = evalb("CUTOFF_LEN 4", f"{failure}\n{GOLD}\n\n", gold=f"{GOLD}\n{GOLD}")
    assert (scores["sentences"], scores["skipped_sentences"], scores["f1"]) == (2, 1, 100)
    assert scores["up_to_cutoff"]["sentences"] == 0


def test_traces_are_reattached_unless_that_is_switched_off(evalb):
    gold = "( (S (NP-1 (NN Tea))\n  (NP (PRP I))\n  (VP (VBP like) (NP (-NONE- *T*-1)))) )"
    parsed = "(S (VP (NP (NN 0=Tea)) (VBP 2=like)) (NP (PRP 1=I)))"
    assert evalb("DELETE_LABEL -NONE-", parsed, gold)["disc_f1"] == 100
    assert evalb("DELETE_LABEL -NONE-", parsed, gold, "--reattach none")["f1"] == 75


@pytest.mark.parametrize(
    ("parameters", "parsed", "message"),
    [
        ("# nothing", GOLD, "prm: there are no EVALB parameters"),
        ("EQ_LABEL A", GOLD, "EQ_LABEL takes two values, and has 1"),
        ("CUTOFF_LEN ten", GOLD, "a whole number, not 'ten'"),
        ("MAX_ERROR 0", "(S (NN other))", "more than 0 sentences do not line up"),
        ("DEBUG 0", f"{GOLD}\n{GOLD}", "the gold trees end before it"),
        ("DEBUG 0", f"{GOLD}\n(S (NP) (NN a))", "parsed, line 2: the bracket (NP) is empty"),
    ],
)
def test_errors(evalb, parameters, parsed, message):
    assert message in evalb(parameters, parsed)
