"""`download` and `train --treebank`, against repositories on this machine."""

import errno
import shutil
import subprocess
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
import spacy
from treebank_samples import ALPINO, TIGER

from spacy_disco._util.git import PartialClone
from spacy_disco.treebanks import standard_split
from spacy_disco.treebanks.corpora.known import KNOWN

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="needs git")

FILES = {
    **{f"Treebank/cdb/{number}.xml": ALPINO for number in (1, 9, 10)},
    "Treebank/j_suite/wat nu ?.xml": ALPINO,
    "Treebank/noisy/1.xml": "not a tree",
    "COPYING": "The licence",
    "Grammar/large.bin": "no part of the treebank",
    **{f"syntax/maz-{number}.xml": TIGER for number in range(10)},
    **{f"structural-annotation/treebank/penn/{n}.tree": "( (NP (NN Abstract)) )" for n in "123"},
    **{
        f"articles/ids/craft-ids-{part}.txt": f"{number}\n"
        for number, part in enumerate(("train", "dev", "test"), 1)
    },
}
SIZES = {"alpino": (2, 1, 1), "pcc": (8, 1, 1), "craft": (1, 1, 1)}


def git(*arguments):
    settings = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    return subprocess.check_output(
        ["git", "-C", "remote", *settings, *arguments], text=True
    ).strip()


@pytest.fixture
def remote(command, monkeypatch):
    """It stands in for all three repositories. Its latest commit lacks a tree of the pinned one."""
    for name, content in FILES.items():
        Path("remote", name).parent.mkdir(parents=True, exist_ok=True)
        Path("remote", name).write_text(content, "utf-8")
    for arguments in (
        "init -q --object-format=sha1",
        "config uploadpack.allowFilter true",
        "add .",
    ):
        git(*arguments.split())
    git("commit", "-qm", "trees", "--no-gpg-sign")
    pinned = git("rev-parse", "HEAD")
    git("rm", "-q", "Treebank/cdb/1.xml")
    git("commit", "-qm", "later", "--no-gpg-sign")
    for name, sizes in SIZES.items():
        sizes = dict(zip(("train", "dev", "test"), sizes, strict=True))
        origin = replace(KNOWN[name].origin, repo="remote", commit=pinned, sizes=sizes)
        monkeypatch.setitem(KNOWN, name, replace(KNOWN[name], origin=origin))


@pytest.mark.parametrize("name", SIZES)
def test_download_and_train(remote, command, name):
    status, _, messages = command(f"download {name}")
    assert status == 0 and KNOWN[name].origin.licence in messages and "annotated by" in messages
    assert [path.name for path in Path("assets", name).iterdir()] == [f"{name}.zip"]
    for part in ("train", "dev", "test"):
        copies = standard_split(name, f"assets/{name}", part), standard_split(name, "remote", part)
        assert len({str(tree) for trees in copies for tree in trees}) == 1
    status, _, messages = command(f"train --treebank {name} --output model")
    assert status == 0 and "Dev, 1 sentences" in messages
    assert spacy.load("model").lang == KNOWN[name].lang


def test_only_the_treebanks_files_travel(remote, command):
    assert command("download alpino --output here")[0] == 0
    names = set(zipfile.ZipFile("here/alpino.zip").namelist())
    assert names == {"README.txt", "COPYING", *list(FILES)[:4]}
    assert command("train --treebank alpino --path here --output model")[0] == 0

    Path("clone").mkdir()
    clone = PartialClone(Path("clone"), "remote", lambda *step: None)
    files = clone.files(clone.fetch("HEAD"), ["COPYING"])
    assert dict(clone.contents(files)) == {"COPYING": b"The licence"}
    listing = ["git", "-C", "clone", "cat-file", "--batch-all-objects", "--batch-check"]
    kinds = subprocess.check_output(listing, text=True).split()[1::3]
    assert (kinds.count("blob"), kinds.count("commit")) == (1, 1)


def no_space(*arguments):
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("git", "needs git"),
        ("address", "Could not fetch nowhere"),
        ("disk", "disk is full"),
        ("trees", "has 1 train, 1 dev, 1 test trees, in place of 2 train"),
        ("commit", "no such commit"),
    ],
)
def test_a_failure_leaves_the_old_copy(remote, command, monkeypatch, fault, message):
    command("download alpino")
    Path("assets/alpino/notes").write_text("mine")
    before = {path: path.read_bytes() for path in Path("assets/alpino").iterdir()}
    if fault == "git":
        monkeypatch.setenv("PATH", "")
    elif fault == "disk":
        monkeypatch.setattr(zipfile.ZipFile, "writestr", no_space)
    elif fault == "trees":
        origin = replace(KNOWN["alpino"].origin, commit="1" * 40)
        monkeypatch.setitem(KNOWN, "alpino", replace(KNOWN["alpino"], origin=origin))
    options = {"address": "--repo nowhere", "trees": "--repo remote", "commit": "--commit never"}
    assert message in command(f"download alpino {options.get(fault, '')}")[0]
    assert {path: path.read_bytes() for path in Path("assets/alpino").iterdir()} == before


def test_a_failure_leaves_no_new_folder(remote, command):
    assert "Could not fetch" in command("download alpino --repo nowhere")[0]
    assert not Path("assets").exists()


@pytest.mark.parametrize(
    "variable",
    ["GIT_DEFAULT_HASH=sha256", "GIT_WORK_TREE=.", "GIT_OBJECT_DIRECTORY=x", "GIT_COMMON_DIR=x"],
)
def test_the_users_own_git_settings_do_not_matter(remote, command, monkeypatch, variable):
    monkeypatch.setenv(*variable.split("="))
    assert command("download alpino")[0] == 0
    assert not Path("x").exists()


def test_a_mirror_may_use_sha256(remote, command):
    shutil.move("remote/.git", "before")
    for arguments in ("init -q --object-format=sha256", "add .", "commit -qm all --no-gpg-sign"):
        git(*arguments.split())
    assert command("download pcc --repo remote")[0] == 0


def test_another_commit_may_have_other_trees(remote, command, caplog):
    assert command("download alpino --commit HEAD")[0] == 0
    assert "scores will differ" in caplog.text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("download tiger", "needs a licence"),
        ("download alpine", "alpino, pcc, craft"),
        ("train --treebank alpino -o model", "Run `spacy-disco download alpino`"),
        ("train --treebank alpine -o model", "Choose from"),
        ("train -o model", "either the treebank's files"),
        ("train trees --path here -o model", "--path says where"),
    ],
)
def test_errors(command, arguments, message):
    assert message in command(arguments)[0]
