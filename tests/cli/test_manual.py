"""The manual's Python, and its commands that follow a `$`, print what it says they do."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S)


@pytest.mark.filterwarnings("ignore:disco_parser is using the starter")
@pytest.mark.parametrize(
    "page",
    [
        "../README.md",
        "formats.md",
        "getting-started.md",
        "hybrid.md",
        "migrating.md",
        "search.md",
    ],
)
def test_python(page, capsys, monkeypatch, tmp_path):
    if page == "formats.md":
        monkeypatch.chdir(tmp_path)  # It writes a file.
    names = {}
    for block in blocks(page, "python"):
        exec(block, names)
        printed = capsys.readouterr().out
        assert f"{block}```\n\n```\n{printed}```" in (ROOT / "docs" / page).read_text("utf-8")


@pytest.mark.parametrize(
    "page", ["getting-started.md", "hybrid.md", "neural.md", "scale.md", "search.md", "settings.md"]
)
def test_commands(page, command):
    shutil.copytree(ROOT / "spacy_disco" / "starter", "spacy_disco/starter")
    examples = re.findall(
        r"^\$ spacy-disco (.*)\n((?:[^$`].*\n)*)", "`\n".join(blocks(page, "sh")), re.M
    )
    assert examples
    for arguments, shown in examples:
        status, printed, _ = command(shlex.split(arguments))
        assert status == 0
        assert not shown or printed == shown
