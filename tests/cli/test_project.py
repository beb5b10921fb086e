"""project.yml and its steps, in a copy of the project."""

import json
import shutil
import subprocess
from importlib import import_module
from pathlib import Path

import pytest
import spacy
from starter_samples import TREEBANKS
from treebank_samples import ALPINO, TIGER
from weasel.cli.assets import project_assets
from weasel.cli.run import project_run

from spacy_disco.cli._shared import read_trees
from spacy_disco.errors import DiscoError

ROOT = Path(__file__).parents[2]


@pytest.fixture
def workflow(tmp_path, monkeypatch):
    """The steps, to call without a new process."""
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "project.yml", "project.yml")
    return vars(import_module("spacy_disco.cli.project"))


def preset_of(treebank):
    nlp = spacy.load(f"training/{treebank}/model-best", exclude=["tokenizer"])
    return nlp.lang, nlp.get_pipe("disco_parser").grammar.settings.preset


def test_train_runs_again_when_a_variable_changes_and_on_windows(workflow, capfd, monkeypatch):
    project_run(Path(), "train")
    assert "Treebank: starter (de)" in capfd.readouterr().err
    assert preset_of("starter") == ("de", "double-dop")
    monkeypatch.setattr("weasel.util.commands.is_windows", True)
    path = shutil.copy(TREEBANKS["de"], "my trees")
    overrides = {"vars.preset": "plcfrs", "vars.treebank": "starter", "vars.path": path}
    project_run(Path(), "train", overrides=overrides)
    assert preset_of("starter") == ("de", "plcfrs")


@pytest.mark.parametrize("lang", TREEBANKS)
def test_the_demo_shows_a_crossing_branch(workflow, capsys, monkeypatch, lang):
    monkeypatch.setattr("spacy.util.get_installed_models", list)
    workflow["train"]("auto", lang=lang)
    workflow["demo"]("auto")
    drawing = capsys.readouterr().out
    assert "─│─" in drawing
    assert "".join(drawing.splitlines()[-1].split()) == workflow["EXAMPLES"][lang].replace(" ", "")


def test_the_demo_uses_a_pipeline_that_is_at_hand(workflow, capsys, english_pipeline):
    workflow["train"]("starter", str(TREEBANKS["en"]), "en")
    workflow["demo"]("starter", lang="en")
    drawings, messages = capsys.readouterr()
    assert "With no training, behind en_core_web_" in messages
    assert "council" in drawings.splitlines()[-1]


def test_a_treebank_of_ones_own_is_split_by_place(workflow):
    path = str(shutil.copy(TREEBANKS["nl"], "my trees"))
    for step in ("train", "evaluate", "corpus"):
        workflow[step]("auto", path, "xx")
    assert preset_of("custom") == ("xx", "double-dop")
    assert json.loads(Path("metrics/custom.json").read_text())["sentences"] == 15
    ids = [str(tree.id) for tree in read_trees(path)]
    assert [tree.id for tree in read_trees("corpus/custom/test.spacy")] == ids[9::10]
    assert len(list(read_trees("corpus/custom/train.spacy"))) == len(ids) - 30


def test_a_continuous_parser_is_scored_on_continuous_trees(workflow):
    Path("trees").write_text("(ROOT (S (VP (NN 0=Pizza) (VVINF 2=essen)) (VMFIN 1=will)))\n" * 20)
    workflow["train"]("auto", "trees", "de")
    config_file = Path("training/custom/model-best/config.cfg")
    config = spacy.util.load_config(config_file)
    config["components"]["disco_parser"]["continuous"] = True
    config.to_disk(config_file)
    workflow["evaluate"]("auto", "trees", "de")
    metrics = json.loads(Path("metrics/custom.json").read_text())
    assert (metrics["f1"], metrics["up_to_40"]["f1"]) == (100, 100)


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_assets_come_from_git_and_auto_takes_them(workflow, tmp_path):
    files = {
        "Treebank/cdb/1.xml": ALPINO,
        "syntax/maz-1.xml": TIGER,
        "structural-annotation/treebank/penn/7.tree": "( (NP (NN Abstract)) )",
        "articles/ids/craft-ids-test.txt": "7\n",
    }
    for name, content in files.items():
        Path("remote", name).parent.mkdir(parents=True)
        Path("remote", name).write_text(content, "utf-8")
    git = ["git", "-C", "remote", "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for arguments in ("init -b master", "add .", "commit --no-gpg-sign -m trees"):
        subprocess.run([*git, *arguments.split()], check=True, capture_output=True)
    remote = (tmp_path / "remote").as_posix()
    repos = {f"vars.{name}_repo": remote for name in ("alpino", "pcc", "craft")}
    project_assets(tmp_path, overrides=repos)
    assert [t.words for t in workflow["choose"]("craft", "", "en").trees("test")] == [["Abstract"]]
    assert len(list(workflow["choose"]("pcc", "", "de").trees("test"))) == 1
    workflow["train"]("auto")
    assert preset_of("alpino") == ("nl", "double-dop")


@pytest.mark.parametrize(
    ("step", "arguments", "message"),
    [
        ("train", ["negra"], "negra is missing or empty"),
        ("train", ["tigre"], "no treebank 'tigre'"),
        ("train", ["starter", "", "fi"], "no starter for 'fi'"),
        ("evaluate", ["auto"], "Run `spacy project run train`"),
    ],
)
def test_errors_say_what_to_do(workflow, step, arguments, message):
    with pytest.raises(DiscoError, match=message):
        workflow[step](*arguments)
