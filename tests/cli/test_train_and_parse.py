import json
import shutil
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest
import spacy
from pipeline_samples import FRONTED, FRONTED_TREE, PLAIN, PLAIN_TREE, TEXT
from starter_samples import TREEBANKS

from spacy_disco.treebanks import read_treebank

COMMAND = [sys.executable, "-m", "spacy_disco"]


@pytest.fixture
def run(command, model):
    """Beside the pipeline `model`, the starter, and its first two trees as `gold`."""
    shutil.copytree(model, "model")
    shutil.copy(TREEBANKS["de"], "starter")
    write("gold", f"{FRONTED_TREE}\n{PLAIN_TREE}\n")
    return command


def write(name, text):
    Path(name).write_text(text, "utf-8")


def listing():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_train(run):
    options = "--lang de --dev gold --preset plcfrs --set h=2 --set n_best=2"
    status, out, err = run(f"train starter --output new/model {options}")
    assert (status, out) == (0, "")
    assert err.startswith("Dev, 2 sentences: F1 ") and err.endswith("to new/model\n")
    parser = spacy.load("new/model").get_pipe("disco_parser").parser
    assert (parser.grammar.settings.preset, parser.grammar.settings.h) == ("plcfrs", 2)
    assert parser.settings.n_best == 2


def test_a_pipeline_that_needs_tags_is_scored_with_gold_ones(run):
    assert "tags 100.00" in run("train gold -o new --lang de --dev gold --set tags=doc")[2]


def test_training_again_keeps_the_users_files(run):
    write("model/notes.txt", "mine")
    assert run("train gold --output model --lang xx")[0] == 0
    assert (spacy.load("model").lang, Path("model/notes.txt").read_text()) == ("xx", "mine")


@pytest.mark.parametrize(
    ("options", "text", "expected"),
    [
        ("", f"{TEXT}\n\n{FRONTED}", [PLAIN_TREE, FRONTED_TREE, "", FRONTED_TREE]),
        ("--input tokens", "\nDie Versicherung\tkann man sparen .\r\n", ["", FRONTED_TREE]),
        (
            "--input tagged",
            "Die/ART Versicherung/NN kann/VMFIN man/PPER sparen/VVINF ./$.",
            [FRONTED_TREE.replace("PIS", "PPER")],
        ),
        ("", FRONTED_TREE.replace("PIS", "PPER"), [FRONTED_TREE]),
        ("--gold-tags", FRONTED_TREE.replace("PIS", "PPER"), [FRONTED_TREE.replace("PIS", "PPER")]),
        ("", "", []),
    ],
)
def test_parse(run, options, text, expected):
    write("input", text)
    assert run(f"parse model input {options}") == (0, "".join(f"{t}\n" for t in expected), "")


@pytest.mark.parametrize("format", ["export", "discbracket", "spacy"])
def test_parses_can_be_evaluated(run, format):
    assert run(f"parse model gold --output parsed.{format} --threads 2")[0] == 0
    assert json.loads(run(f"evaluate gold parsed.{format} --json")[1])["f1"] == 100


def test_a_line_of_tokens_is_one_sentence_whatever_they_are(run):
    words = ["(", ":-)", ".", "Lehrer(innen)", "3=x", "Den\xa0Haag", "#5"]
    write("input", " ".join(words))
    assert run("parse model input --input tokens --output parsed")[0] == 0
    assert [tree.words for tree in read_treebank("parsed")] == [words]


def test_fragments(run):
    write("trees", "(S (A 0=a) (B 1=b))\n(S (A 0=a) (B 1=c))\n")
    assert run("fragments trees --no-binarize") == (0, "(S (A 0=a) (B 1=))\t2\n", "")


def test_fragments_are_those_of_the_reference(run, shared):
    reference = shared / "reference"
    shutil.copy(reference / "fragments-input.discbracket", "trees")
    expected = (reference / "fragments-expected.tsv").read_text("utf-8").splitlines()
    assert sorted(run("fragments trees --no-binarize")[1].splitlines()) == sorted(expected)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("train broken -o new --lang de", "broken, line 2"),
        ("train gold -o model --lang de --dev broken", "broken, line 2"),
        ("train empty -o new --lang de", "no trees"),
        ("train gold -o new --lang german", "no language 'german'"),
        ("train gold -o new --lang de --preset best", "preset cannot be 'best'"),
        ("train gold -o new --lang de --set h=-1", "h cannot be -1"),
        ("train gold -o new --lang de --set hh=1", "no setting 'hh'"),
        ("train gold -o new --lang de --set h", "KEY=VALUE"),
        ("train gold -o . --lang de", "is not a pipeline"),
        ("parse nowhere gold -o new", "nowhere is not a pipeline"),
        ("parse model nowhere -o new", "nowhere: no such file"),
        ("parse model broken -o gold", "broken, line 2"),
        ("parse model gold -o new --input tagged", "gold, line 1: expected word/TAG"),
        ("parse model gold -o new --set objective=x", "objective cannot be 'x'"),
        ("parse model gold -o new --set grammar=nowhere", "no setting 'grammar'"),
        ("parse model gold -o new --to bracket --set continuous=false", "discontinuous"),
        ("fragments broken -o new", "broken, line 2"),
    ],
)
def test_an_error_is_one_line_and_changes_no_file(run, arguments, message):
    write("broken", f"{FRONTED_TREE}\n{PLAIN_TREE[:-1]}\n")
    write("empty", "")
    before = listing()
    status, out, _ = run(arguments)
    assert status.startswith("error: ") and message in status and "\n" not in status
    assert (out, listing()) == ("", before)


@pytest.mark.parametrize(
    ("file", "size"),
    [
        ("config.cfg", 50),
        ("meta.json", 50),
        ("tokenizer", 50),
        ("vocab/strings.json", 50),
        ("vocab/vectors", 0),
        ("vocab/key2row", 0),
        ("vocab/lookups.bin", 0),
        ("disco_parser/model.bin", 50),
    ],
)
def test_a_damaged_pipeline_is_named(run, file, size):
    path = Path("model", file)
    path.write_bytes(path.read_bytes()[:size])
    status, _, _ = run("parse model gold")
    assert status.startswith("error: model") and str(path) in status and "\n" not in status


@pytest.mark.parametrize("value", ["inf", "Infinity", "NaN", "1e999"])
def test_a_setting_must_be_finite(command, model, value):
    for start, name in [
        (f"parse {model} -", "mcp_lambda"),
        ("train x --lang de -o y --preset neural", "learn_rate"),
    ]:
        status, _, _ = command(f"{start} --set {name}={value}")
        assert status.startswith(f"error: The setting {name} cannot be") and "finite" in status


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("threads", ["1", "2"])
def test_ctrl_c_stops_parsing(run, threads):
    write("input", f"{FRONTED}\n" * 256 + (", ".join([PLAIN[:-1]] * 15) + "\n") * 5000)
    arguments = [*COMMAND, "parse", "model", "input", "--threads", threads]
    pipes = dict.fromkeys(("stdout", "stderr"), subprocess.PIPE)
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # A background job does not.
    with subprocess.Popen(arguments, **pipes, preexec_fn=listen) as process:
        first_batch = [process.stdout.readline() for _ in range(256)]
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        try:
            _, err = process.communicate(timeout=5)
        finally:
            process.kill()
    assert first_batch[-1].decode() == FRONTED_TREE + "\n"
    assert (process.returncode, err) == (130, b"")
