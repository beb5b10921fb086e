import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from treebank_samples import DISCBRACKET, EXPORT, TIGER

COMMAND = [sys.executable, "-m", "spacy_disco"]
PIPES = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)


@pytest.fixture
def run(command):
    Path("gold.xml").write_text(TIGER, "utf-8")
    return command


def test_discbracket_is_the_default(run):
    assert run("convert gold.xml") == (0, DISCBRACKET + "\n", "")


def test_the_extension_chooses_the_format(run):
    assert run("convert gold.xml --output new/gold.export") == (0, "", "")
    assert Path("new/gold.export").read_text("utf-8") == EXPORT


def test_plain_brackets_from_a_discontinuous_tree(run):
    assert "is discontinuous" in run("convert gold.xml -o out.mrg")[0]
    assert not Path("out.mrg").exists()
    assert run("convert gold.xml --to bracket --discontinuous raise")[1] == (
        "(ROOT (S (NN Grüße) (VAFIN hat) (PPER er) (VP-OC (VVPP bestellt))) ($. .))\n"
    )
    assert run("convert gold.xml --to bracket --discontinuous split")[1].count("(VP") == 2


def test_a_corpus_keeps_the_heads_that_rules_gave(run):
    Path("plain.mrg").write_text("(S (V a) (NP (N b)))\n")
    Path("last.headrules").write_text("S left NP\nNP left N\n")
    assert run("convert plain.mrg --head-rules last.headrules -o kept.corpus")[0] == 0
    assert "b\t_\t_\tN\t_\t0\troot" in run("convert kept.corpus --to conllu")[1]


def test_removing_traces(run):
    Path("penn").write_text("( (S (NP-1 (-NONE- *)) (VP-2 (VB Go))) )")
    assert run("convert penn --to bracket --traces remove")[1] == "(ROOT (S (VP (VB Go))))\n"


def test_skipping_invalid_trees(run):
    Path("bad").write_text("(X a))\n(X b)\n(X c\n")
    assert run("convert bad")[0] == "error: bad, line 1: a stray closing bracket"
    status, out, err = run("convert bad --skip-invalid")
    assert (status, out) == (0, "(X 0=b)\n")
    assert "bad, line 3" in err
    assert err.endswith("Skipped 2 invalid trees.\n")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("convert absent", "absent: no such file"),
        ("convert gold.xml --from export", "gold.xml, line 1: expected #BOS"),
        ("convert gold.xml --output gold.xml/out", "error: gold.xml"),
        ("convert gold.xml --output .", "is a folder"),
        ("convert gold.xml --to spacy", "name a file with --output"),
        ("evaluate gold.xml gold.xml --max-length 2", "no sentences of up to 2 tokens"),
        ("evaluate - -", "only one of the treebanks"),
    ],
)
def test_errors_are_one_line(run, arguments, message):
    status, out, _ = run(arguments)
    assert message in status
    assert "\n" not in status + out


def test_evaluate(run):
    scores = json.loads(run("evaluate gold.xml gold.xml --json")[1])
    assert scores["f1"] == scores["disc_f1"] == scores["uas"] == 100
    run("evaluate gold.xml gold.xml --output scores.txt")
    rows = [line.split() for line in Path("scores.txt").read_text("utf-8").splitlines()]
    assert ["VP", "1", "1", "100.00", "100.00", "100.00"] in rows
    assert ["Sentences", "1"] in rows


def test_the_command_line_starts_without_spacy():
    code = "import sys, spacy_disco.cli; sys.exit('spacy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_closed_pipe_is_quiet():
    with subprocess.Popen([*COMMAND, "convert", "-"], **PIPES) as process:
        process.stdout.close()
        assert process.communicate(EXPORT.encode())[1] == b""


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_an_interrupt_is_quiet():
    def listen():
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # A background job inherits deafness.

    with subprocess.Popen([*COMMAND, "convert", "-"], **PIPES, preexec_fn=listen) as process:
        process.stdin.write(100 * EXPORT.encode())
        process.stdin.flush()
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert (process.wait(), process.stderr.read()) == (130, b"")


def test_a_report_with_a_bootstrap_test(command):
    Path("right").write_text("(S (NP (N 0=a)) (V 1=b))\n" * 5)
    Path("wrong").write_text("(S (N 0=a) (V 1=b))\n" * 5)
    arguments = "evaluate right right --against wrong --samples 99 --report page.html"
    row = ["F1", "100.00", "66.67", "+33.33", "+33.33", "to", "+33.33", "0.01"]
    assert row in map(str.split, command(arguments)[1].splitlines())
    assert "<td>+33.33 to +33.33</td>" in Path("page.html").read_text("utf-8")
    assert json.loads(command(f"{arguments} --json")[1])["bootstrap"]["exact"]["p"] == 0.01
