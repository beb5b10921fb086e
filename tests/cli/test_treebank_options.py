"""Dialects, binary trees and several parses, from the command line."""

import json
import math
import shutil
from pathlib import Path

import pytest
from pipeline_samples import FRONTED_TREE
from treebank_samples import FILES, SCORES

from spacy_disco.treebanks import read_treebank


@pytest.fixture
def run(command):
    shutil.copytree(FILES, "files")
    shutil.copytree(SCORES, "scores")
    Path("text").write_text("Die Versicherung kann man sparen .\n")
    return command


def test_info_names_the_dialect(run):
    counts = json.loads(run("info files/historical.psd files/sgml.fid --json")[1])
    assert (counts["dialects"], counts["tokens"]) == ({"historical": 1, "sgml": 1}, 15)
    assert "historical" in run("info files/word-lemma.psd --dialect historical")[1]


def test_a_fault_that_ends_a_file_is_not_counted_as_one_tree(run):
    Path("broken.xml").write_text("<corpus><graph></corpus>")
    err = run("convert broken.xml files/comments-between.mrg --skip-invalid")[2]
    assert err.endswith("Skipped 1 invalid tree.\nSkipped the rest of 1 file.\n")


def test_a_failed_parse_is_scored(run):
    out = run("evaluate scores/failed-gold.mrg scores/failed-parsed.mrg --json --report r.html")[1]
    assert json.loads(out)["recall"] == 50


def test_convert_binarizes_and_undoes_it(run):
    Path("plain").write_text(FRONTED_TREE + "\n")
    run("convert plain -o binary --binarize --direction left --horizontal inf --vertical 2")
    assert "(S|<VP*0,VMFIN,_,VP*0>^<ROOT> " in Path("binary").read_text()
    assert run("convert binary --unbinarize")[1] == FRONTED_TREE + "\n"
    assert (
        run("convert plain --vertical 2")[0]
        == run("convert plain --binarize --horizontal x")[0]
        == 2
    )


@pytest.mark.parametrize("format", ["discbracket", "export"])
def test_the_best_three_binary_trees(run, model, format):
    wide = "--set n_best=3 --set threshold=1e-8"
    run(f"parse {model} text --input tokens {wide} --binarize -o out.{format}")
    trees = list(read_treebank(f"out.{format}"))
    notes = [dict(note.split("=") for note in tree.comment.split()) for tree in trees]
    assert [(note["sentence"], note["rank"]) for note in notes] == [("1", r) for r in "123"]
    probabilities = [float(note["prob"]) for note in notes]
    assert probabilities == sorted(probabilities, reverse=True)
    assert math.log(probabilities[0]) == pytest.approx(float(notes[0]["log_prob"]), abs=1e-3)
    assert len(set(map(str, trees))) == 3
    assert {len(node.children) for tree in trees for node in tree.phrases()} <= {1, 2}


def test_fewer_trees_than_asked_for_are_reported(run, model, caplog):
    assert len(run(f"parse {model} text --set n_best=500")[1].splitlines()) < 500
    assert "Sentences with fewer than 500 trees: 1." in caplog.text


def test_a_format_without_room_for_several_trees(run, model):
    status = run(f"parse {model} text --set n_best=3 --to conllu")[0]
    assert "choose one of discbracket, discbracket-functions, bracket, export, json" in status


def test_a_folder_job_says_what_it_passes_over(run, model, caplog):
    Path("news").mkdir()
    for name in ("license_plates.txt", "LICENSE"):
        shutil.copy("text", f"news/{name}")
    assert run(f"parse {model} news -o out/ --threads 1")[0] == 0
    assert [path.name for path in Path("out").glob("[!.]*")] == ["license_plates.txt.discbracket"]
    assert caplog.messages == ["news: passed over, as no part of the corpus: LICENSE"]


def test_disco_dops_split_pcfg(run):
    run("grammar import files/split.rules files/split.lex -o split --lang xx")
    Path("text").write_text("a b c\n")
    assert run("parse split text --input tokens")[1] == "(ROOT (S (VP (A 0=a) (C 2=c)) (B 1=b)))\n"
