"""CoNLL-U and head rules in the commands."""

import json
from pathlib import Path

import conllu
import spacy
from spacy.tokens import Doc
from treebank_samples import FILES
from ud_samples import FRENCH, outline, reciting


def test_conllu_is_a_treebank_to_every_command(command):
    Path("fr.conllu").write_text(FRENCH * 6, "utf-8")
    assert "universal" in command("info fr.conllu")[1]
    assert "voisin" in command("draw fr.conllu")[1]
    assert "voisin" in command(["search", "PP < ADP", "fr.conllu"])[1]
    assert command("train fr.conllu --lang xx --output fr")[0] == 0
    for tags in ([], ["--gold-tags"]):
        assert command(["parse", "fr", "fr.conllu", "-o", "parsed.conllu", *tags])[0] == 0
        assert Path("parsed.conllu").read_text("utf-8") == FRENCH * 6
    assert json.loads(command("evaluate fr.conllu parsed.conllu --json")[1])["f1"] == 100
    nlp = spacy.load("fr")
    [tree] = nlp(Doc(nlp.vocab, words=["Le", "chat", "du", "voisin", "l'", "attrape", "."]))._.trees
    assert "(PP du (NP voisin))" in outline(tree)


def test_parse_projects_behind_a_pipeline(command):
    reciting("xx", "Hun/PRON/2/nsubj sover/VERB/0/ROOT ./PUNCT/2/punct").to_disk("ud")
    reciting("xx", "Hun/PRON/2/sb sover/VERB/0/ROOT").to_disk("other")
    Path("in.txt").write_text("Hun sover.\n", "utf-8")
    [sentence] = conllu.parse(command("parse ud in.txt --to conllu")[1])
    assert [token["upos"] for token in sentence] == ["PRON", "VERB", "PUNCT"]
    assert (sentence.metadata["text"], sentence[1]["misc"]) == ("Hun sover.", {"SpaceAfter": "No"})
    assert "another scheme (sb)" in command("parse other absent.txt")[0]


def test_head_rules_stay_with_the_model(command):
    Path("fr.mrg").write_bytes((FILES / "fr.mrg").read_bytes())
    Path("rules").write_text("sent right np\nnp left det\n", "utf-8")
    converted = command("convert fr.mrg --to conllu --head-rules rules")[1]
    assert conllu.parse(converted)[0].to_tree().token["form"] == "la"
    assert "has no heads" in command("convert fr.mrg --head-rules rules")[2]
    assert command("train fr.mrg --lang xx --output fr --head-rules rules")[0] == 0
    Path("rules").unlink()
    assert spacy.load("fr")("Le chat mange la souris grise .")._.constituents[0].head.text == "la"
    assert "cannot read the head rules" in command("train - --lang xx -o fr --head-rules rules")[0]


def test_training_warns_of_characters_and_of_a_guess(command, caplog):
    status, _, errors = command(["train", str(FILES / "zh.mrg"), "--lang", "zh", "-o", "zh"])
    said = " ".join((errors + caplog.text).split())
    assert status == 0
    assert all(part in said for part in ("single characters", "--behind", "are a guess"))
