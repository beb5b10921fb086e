import re
from pathlib import Path

import pytest
from typer.testing import CliRunner

from spacy_disco.cli import app
from spacy_disco.errors import DiscoError

GOLD = "(S (VP (NN 0=Pizza) (VB 2=essen)) (MD 1=will))\n"
PARSED = "(S (NN 0=Pizza) (VP (MD 1=will) (VB 2=essen)))\n"
EXPORT = "".join(f"#BOS {n}\nword{n}\t--\tNN\t--\tHD\t0\n#EOS {n}\n" for n in (10, 20, 30, 40))


@pytest.fixture(autouse=True)
def treebanks(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("FORCE_COLOR", "NO_COLOR", "TTY_COMPATIBLE"):
        monkeypatch.delenv(name, raising=False)
    for name, text in {"gold": GOLD, "parsed": PARSED, "twice": GOLD * 2, "four": EXPORT}.items():
        Path(name).write_text(text, "utf-8")


def draw(arguments, **environment):
    command = ["draw", *arguments.split()]
    result = CliRunner().invoke(app, command, env=environment, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def test_text_is_the_default():
    assert draw("four -s 2 --functions --heads") == " ROOT\n  │\nNN-HD•\nword20\n"


@pytest.mark.parametrize(
    ("arguments", "start"),
    [
        ("-o out.svg", "<svg "),
        ("-o out.html", "<!DOCTYPE html>"),
        ("-o out.tex", r"\documentclass"),
        ("-o out.tex --no-page", r"\begin{tikzpicture}"),
        ("-o out.svg --to text", "Sentence 1 (id 10)\n"),
    ],
)
def test_the_extension_chooses_the_format(arguments, start):
    assert draw(f"four {arguments}") == ""
    assert Path(arguments.split()[1]).read_text("utf-8").startswith(start)


@pytest.mark.parametrize(
    ("arguments", "chosen"),
    [
        ("", "10 20 30 40"),
        ("--sentences 1,3-9", "10 30 40"),
        ("--id 40 --id 20", "20 40"),
        ("--sentences 1 --id 30", "10 30"),
    ],
)
def test_choosing_sentences(arguments, chosen):
    assert re.findall(r"word(\d+)", draw(f"four {arguments}")) == chosen.split()


def test_differences():
    assert re.findall(r"gold|parsed|✗\w+", draw("parsed --gold gold")) == [
        "gold",
        "✗VP",
        "parsed",
        "✗VP",
    ]


def test_only_a_terminal_gets_colour_and_wrapping():
    terminal = {"FORCE_COLOR": "1", "TERM": "xterm", "COLUMNS": "12"}
    assert set("\x1b…") <= set(draw("parsed --gold gold", **terminal))
    assert "\x1b" not in draw("parsed --gold gold", NO_COLOR="1", **terminal)
    assert not set("\x1b…") & set(draw("parsed --gold gold", COLUMNS="12"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("four -s 0", "'0' names no sentences"),
        ("four -s 3-2", "'3-2' names no sentences"),
        ("four -s 1,5", "no sentence 5: the last is 4"),
        ("four --id 1", "no sentence with the id '1'"),
        ("parsed --gold twice", "sentence 2 does not line up: the parsed trees end"),
        ("four --gold four --fragments", "one at a time"),
        ("- --gold -", "only one of the two"),
    ],
)
def test_an_error_leaves_no_file(arguments, message):
    with pytest.raises(DiscoError, match=message):
        draw(f"{arguments} --output out.html")
    assert not Path("out.html").exists()
