"""The manual's examples run, and print what it says they do."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import spacy
from treebank_samples import ALPINO, TIGER

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"^```(python|sh)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.M | re.S)
NEEDS_MORE = re.compile(
    r"pip install|download |spacy project|benchmarks/|experiments\.py|--ray|encoder="
)
"""Commands that need the network or minutes of time."""
DOWNLOAD = re.compile(r"^spacy-disco download \w+\n", re.M)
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
def english(request, monkeypatch):
    """`en_core_web_sm` is whichever copy of it is installed."""
    load = spacy.load

    def aliased(name, **options):
        is_english = name == "en_core_web_sm"
        return load(request.getfixturevalue("english_pipeline") if is_english else name, **options)

    monkeypatch.setattr(spacy, "load", aliased)


def run_shell(script, command):
    """Plain commands run in this process, which spares them the import of spaCy."""
    lines = script.replace("\\\n", "").splitlines()
    if all(re.fullmatch(r"spacy-disco ([^'|>$]|'[^']*')*", line) for line in lines):
        results = [command(shlex.split(line, comments=True)[1:]) for line in lines]
        assert [status for status, _, _ in results] == [0] * len(lines)
        return "".join(printed for _, printed, _ in results)
    if not shutil.which("bash"):
        pytest.skip("needs bash")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    shell = ["bash", "-e", "-c", script]
    return subprocess.check_output(shell, env=os.environ | {"PATH": path}, encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, command, assets, english, capsys):
    shutil.copytree(ROOT / "training", "training", ignore=shutil.ignore_patterns("model-*"))
    names = {}
    for language, code, shown in EXAMPLE.findall(page.read_text("utf-8")):
        if language == "python":
            exec(code, names)
            assert capsys.readouterr().out == shown
            continue
        script = DOWNLOAD.sub("", code)
        if not NEEDS_MORE.search(script):
            printed = run_shell(script, command)
            assert not shown or printed == shown


def test_every_example_can_be_pasted():
    examples = [code for p in PAGES for _, code, _ in EXAMPLE.findall(p.read_text("utf-8"))]
    assert len(examples) > 40
    assert [code for code in examples if re.search(r"^(\$|>>>) ", code, re.M)] == []
