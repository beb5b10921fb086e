"""`convert`, `info` and `evaluate` on Penn trees."""

import json
from pathlib import Path

import pytest
from penn_samples import CONSTRUCTIONS
from starter_samples import TREEBANKS


@pytest.fixture
def run(command):
    Path("gold").write_text("\n\n".join(text for _, text, _ in CONSTRUCTIONS.values()))
    return command


def as_json(run, line):
    status, out, _ = run(f"{line} --json")
    assert not status
    return json.loads(out)


def test_convert_reports_what_it_drops(run):
    _, out, err = run("convert gold --traces reattach --reattach RNR")
    assert "(VP (VBP 3=sell) (NP (NNS 4=pears)))" in out
    assert "(SBARQ (WHNP (WP 0=Who)) (SQ" in out
    assert err == "Dropped 1 *RNR*: shared antecedent\n"
    assert run("convert gold --reattach RNR")[0] == 2


def test_info(run):
    counts = as_json(run, "info gold")
    assert (counts["scheme"], counts["sentences"], counts["tokens"]) == ("penn", 6, 29)
    assert counts["gap_degrees"] == [1, 4, 1]
    assert counts["labels"]["VP"] == {"phrases": 12, "discontinuous": 3}
    assert counts["reattached"]["T"] == {"instances": 2, "trees": 2, "gap_degrees": [0, 2, 0]}
    assert counts["reattached"]["T-PRN"]["gap_degrees"] == [0, 0, 1]
    assert counts["dropped"] == [{"type": "RNR", "reason": "shared antecedent", "traces": 1}]
    assert as_json(run, "info gold --reattach none")["gap_degrees"] == [6]
    assert "any 6 6 1 4 1" in " ".join(run("info gold")[1].split())


def test_info_on_the_starters(run):
    english, german = (as_json(run, f"info {TREEBANKS[lang]}") for lang in ("en", "de"))
    assert english["sentences"] >= 100
    assert all(row["trees"] >= 4 for row in english["reattached"].values())
    assert (german["sentences"], sum(german["gap_degrees"][1:])) == (239, 90)
    assert german["reattached"] == {}


def test_context_free_trees_against_discontinuous_gold(run):
    run("convert gold --traces remove -o parsed")
    scores = as_json(run, "evaluate gold parsed")
    found = {kind: (row["matched"], row["gold"]) for kind, row in scores["per_trace"].items()}
    # A fronted quotation has the verb of saying for its head, wherever it is attached.
    assert found["T"] == (1, 2)
    assert [found[kind] for kind in ("T-PRN", "ICH", "EXP", "RNR")] == [(0, 1)] * 4
    kinds = scores["per_sentence_kind"]
    assert [kind["sentences"] for kind in kinds.values()] == [1, 5]
    assert kinds["continuous"]["f1"] == pytest.approx(100 * 5 / 6)
    assert "T-PRN 1 0 0.00" in " ".join(run("evaluate gold parsed")[1].split())
    assert as_json(run, "evaluate gold parsed --reattach none")["exact"] == 100
