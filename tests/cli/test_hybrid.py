"""The preset hybrid from the command line, in spaCy, and in the experiments."""

import json
import runpy
from pathlib import Path

import pytest
import spacy
import srsly
from spacy.tokens import Doc

from spacy_disco.errors import SettingsError
from spacy_disco.pipeline.corpus import TreebankCorpus
from spacy_disco.scorers.network.architectures import Architecture

TRAINING = Path(__file__).parents[2] / "training"
CROSSING = "(ROOT (S (VP (n 0=Das) (v 3=lesen)) (m 1=will) (n 2=er)))\n"
FLAT = "(ROOT (S (n 0=Das) (m 1=will) (n 2=er) (x 3=lesen)))\n"


@pytest.fixture(params=["tree", "left-branching", "right-branching"])
def hybrid(command, request):
    Path("trees").write_text(CROSSING * 2 + FLAT)
    options = f"--preset hybrid --set partitioning={request.param}"
    assert command(f"train trees -o model --lang xx {options}")[0] == 0
    return spacy.load("model")


def test_it_parses_by_the_lexicon_or_by_a_tagger(hybrid):
    words = ["Das", "will", "er", "lesen"]
    doc = hybrid(" ".join(words))
    assert [(c.label, c.text) for c in doc._.constituents][1:] == [("VP", "Das ... lesen")]
    assert doc._.trees[0].derivation == []
    assert str(hybrid(Doc(hybrid.vocab, words, tags=list("nmnx")))._.trees[0]) == FLAT.strip()
    assert hybrid.get_pipe("disco_parser").labels == ("S", "VP")


def test_its_grammar_is_described_and_not_exported(hybrid, command):
    stats = json.loads(command("grammar stats model --json")[1])
    assert (stats["preset"], stats["fan_out"], stats["phrase_labels"]) == ("hybrid", 1, 2)
    assert "hybrid grammar cannot be exported" in command("grammar export model -o text")[0]
    assert not Path("text").exists()


def test_a_span_scorer_is_refused(hybrid):
    nlp = spacy.blank("xx")
    nlp.add_pipe("disco_parser", config={"grammar": "model", "model": Architecture().config()})
    with pytest.raises(SettingsError, match="cannot guide a hybrid grammar"):
        nlp.initialize(lambda: TreebankCorpus(Path("trees"), 0, 0, False)(nlp))


def test_the_table_of_the_paper(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(TRAINING)
    # Each tenth tree is for test. The punctuation goes, and a sentence must be one phrase.
    with_comma = "(ROOT (S (VP (n 0=Das) (v 4=lesen)) (m 2=will) (n 3=er)) (p 1=,))\n"
    unseen = "(ROOT (S (m 0=will) (v 1=lesen)))\n"
    two_phrases = "(ROOT (n 0=Das) (n 1=er))\n"
    tested = (with_comma, unseen, two_phrases)
    Path("trees").write_text("".join(CROSSING * 9 + tree for tree in tested))
    runpy.run_path(str(TRAINING / "experiments.py"))["main"]("mine", "trees", only=["hybrid"])
    lines = Path("metrics/experiments-mine.md").read_text().splitlines()[4:-1]
    rows = [line.strip("| ").split(" | ") for line in lines]
    names = srsly.read_yaml(TRAINING / "experiments.yml")["hybrid"]["rows"]
    expected = ["2", "1", "100.0", "100.0", "100.0", "0.5000", "0.5000"]
    assert [row[:8] for row in rows] == [[name, *expected] for name in names]
    assert {"child, k=3", "child, k=4"} < set(names)
