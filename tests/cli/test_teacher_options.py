"""`train --unlabelled FILE --teacher PIPELINE`"""

import json
from pathlib import Path

import pytest
from starter_samples import TREEBANKS

from spacy_disco.treebanks import read_treebank, write_treebank

GERMAN = str(TREEBANKS["de"])


def train(command, model, lines, *arguments):
    Path("text.txt").write_text("\n".join(lines), "utf-8")
    teaching = ["--unlabelled", "text.txt", "--teacher", str(model)]
    status, _, said = command(["train", *arguments, *teaching, "-o", "student"])
    assert status == 0
    return json.loads(Path("student/meta.json").read_text("utf-8"))["model_labelled"], said


@pytest.mark.parametrize(("options", "n_words"), [([], 5), (["--tokenized"], 4)])
def test_the_text_is_raw_or_in_tokens(command, model, options, n_words):
    lines = ["Wir sehen das Zebra.", ""]
    record, _ = train(command, model, lines, GERMAN, "--lang", "de", *options)
    assert (record["trees"], record["words"]) == (1, n_words)


def test_dev_and_test_sentences_are_left_out(command, model):
    trees = list(read_treebank(GERMAN))
    write_treebank(trees[:200], "tiger.export", "export")
    write_treebank(trees[200:201], "dev.export", "export")
    # Of TIGER, sentence 11 is for dev and sentence 20 for test.
    lines = ["".join(trees[place].words) for place in (10, 19, 200)] + ["Das Zebra schläft."]
    known = ["--treebank", "tiger", "--path", "tiger.export", "--dev", "dev.export"]
    record, said = train(command, model, lines, *known)
    assert (record["trees"], record["gold_trees"]) == (1, 160)
    assert "Left out: 3 from dev or test." in said


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--unlabelled", "text.txt"], "with --teacher PIPELINE"),
        (["--teacher", "nowhere"], "with --unlabelled FILE"),
        (["--tokenized"], "with --unlabelled FILE"),
        (["--teacher", "nowhere", "--unlabelled", "text.txt"], "nowhere is not a pipeline"),
        (["--teacher", "nowhere", "--unlabelled", "empty.txt"], "empty.txt has no text"),
        (["--teacher", "nowhere", "--unlabelled", "missing.txt"], "missing.txt"),
        (["--teacher", "nowhere", "--unlabelled", GERMAN], "is a treebank"),
    ],
)
def test_mistakes(command, options, message):
    Path("text.txt").write_text("Er kam.", "utf-8")
    Path("empty.txt").write_text("\n \n", "utf-8")
    status, _, _ = command(["train", GERMAN, "--lang", "de", "-o", "student", *options])
    assert message in status
    assert not Path("student").exists()
