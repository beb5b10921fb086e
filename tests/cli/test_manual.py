"""The manual's examples run, and print what it says they do."""

import io
import os
import re
import shlex
import shutil
import subprocess
import sys
from itertools import groupby
from pathlib import Path

import pytest
import spacy
from spacy.cli import setup_cli
from starter_samples import TREEBANKS
from treebank_samples import ALPINO, TIGER

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RUNNABLE = [page for page in PAGES if page.name != "results.md"]  # That needs real treebanks.
EXAMPLE = re.compile(r"^```(python|sh)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.M | re.S)
NEEDS_MORE = re.compile(
    r"pip install|download |spacy project|benchmarks/|experiments\.py|--ray|encoder=|"
    r"spacy-disco serve |curl "
)
"""Commands that need the network, a server or minutes of time."""
DOWNLOAD = re.compile(r"^spacy-disco download \w+\n", re.M)
STAGE = re.compile(r"""(?:[^'"|]|'[^']*'|"[^"]*")+""")
PLAIN = re.compile(r"""(spacy-disco|spacy train) ([^'"<>$&;*]|'[^']*'|"[^"$]*")*""")
KEEPS_STATE = re.compile(r"\$|^(cd|export|for|if|while|\w+=)\b", re.M)
TRAINS = re.compile(r"^spacy(?:-disco)? train .*--output (\S+).*", re.M)
PIPELINES = {"en_core_web_sm": "english_pipeline", "de_core_news_sm": "german_pipeline"}
STAND_INS = {
    **{f"alpino/Treebank/cdb/{number}.xml": ALPINO for number in range(10)},
    **{f"pcc/syntax/maz-{number}.xml": TIGER for number in range(10)},
    "craft/penn/1.tree": "( (S (NP-SBJ (DT The) (NNS mice)) (VP (VBD ran)) (. .)) )\n" * 10,
    **{f"craft/ids/craft-ids-{part}.txt": "1\n" for part in ("train", "dev", "test")},
}


@pytest.fixture
def assets(command):
    """Tiny treebanks, in the places of those that the examples download."""
    for name, content in STAND_INS.items():
        path = Path("assets", name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content, "utf-8")


@pytest.fixture
def pipelines(request, monkeypatch):
    """Each of spaCy's small pipelines is whichever copy of it is installed."""
    load = spacy.load

    def aliased(name, **options):
        if name in PIPELINES:
            name = request.getfixturevalue(PIPELINES[name])
        return load(name, **options)

    monkeypatch.setattr(spacy, "load", aliased)


@pytest.fixture
def shell(command, monkeypatch, capsys):
    """Run a script. Its plain commands stay in this process, which spares the import of spaCy."""

    def run_stage(stage, given):
        if not PLAIN.fullmatch(stage):
            return run_bash(stage, given)
        program, *arguments = shlex.split(stage, comments=True)
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(given.encode())))
        if program == "spacy":
            monkeypatch.setattr(sys, "argv", [program, *arguments])
            with pytest.raises(SystemExit) as exit:
                setup_cli()
            status, printed = exit.value.code, capsys.readouterr().out
        else:
            status, printed, _ = command(arguments)
        assert status == 0
        return printed

    def run(script):
        if KEEPS_STATE.search(script):
            return run_bash(script)
        printed = ""
        for is_ours, lines in groupby(script.splitlines(), lambda line: "spacy" in line):
            if not is_ours:
                printed += run_bash("\n".join(lines))
                continue
            for line in lines:
                piped = ""
                for stage in STAGE.findall(line):
                    piped = run_stage(stage.strip(), piped)
                printed += piped
        return printed

    return run


def run_bash(script, given=""):
    if not shutil.which("bash"):
        pytest.skip("needs bash")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    shell, environment = ["bash", "-e", "-c", script], os.environ | {"PATH": path}
    return subprocess.check_output(shell, input=given, env=environment, encoding="utf-8")


def with_less_training(script, later):
    """A pipeline that no later example uses is trained on the beginning of its starter."""

    def shorten(line):
        if line[1] in script[line.end() :] + later:
            return line[0]
        return re.sub(r"starter:(\w+)", lambda name: shlex.quote(str(TREEBANKS[name[1]])), line[0])

    return TRAINS.sub(shorten, script)


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_examples(page, shell, assets, pipelines, capsys):
    shutil.copytree(ROOT / "training", "training", ignore=shutil.ignore_patterns("model-*"))
    names = {}
    examples = EXAMPLE.findall(page.read_text("utf-8"))
    for place, (language, code, shown) in enumerate(examples, 1):
        if language == "python":
            exec(code, names)
            assert capsys.readouterr().out == shown
            continue
        script = DOWNLOAD.sub("", code).replace("\\\n", "")
        if NEEDS_MORE.search(script):
            continue
        if shown:
            assert shell(script) == shown
        else:
            shell(with_less_training(script, "".join(code for _, code, _ in examples[place:])))


def test_the_installed_command_runs_in_a_real_pipe():
    tree = "(ROOT (S (A 0=a) (B 1=b)))\n"
    assert run_bash("spacy-disco convert - --to export | spacy-disco convert -", tree) == tree


def test_every_example_can_be_pasted():
    examples = [code for p in PAGES for _, code, _ in EXAMPLE.findall(p.read_text("utf-8"))]
    assert len(examples) > 40
    assert [code for code in examples if re.search(r"^(\$|>>>) ", code, re.M)] == []


def test_the_readme_reaches_every_page_and_no_missing_file():
    links = set(re.findall(r"\]\((?!https:)([^)#]+)", PAGES[0].read_text("utf-8")))
    assert {f"docs/{page.name}" for page in PAGES[1:]} <= links
    assert [link for link in links if not (ROOT / link).exists()] == []
