"""Output that cannot be written, or is not written to its end."""

import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest

from spacy_disco.pipeline.training.recipe import Recipe

COMMAND = [sys.executable, "-m", "spacy_disco"]

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and signals")


def test_a_full_disk(command):
    assert command("convert starter:de -o /dev/full")[0] == (
        "error: /dev/full: No space left on device"
    )
    with open("/dev/full", "wb") as full:
        arguments = [*COMMAND, "convert", "starter:de"]
        errors = subprocess.run(arguments, stdout=full, stderr=subprocess.PIPE).stderr
    assert errors == b"error: standard output: No space left on device\n"


@pytest.mark.parametrize(
    ("output", "cause"),
    [("file/model", "Not a directory"), ("locked", "Permission denied"), ("mounted", "A mount")],
)
def test_train_tries_its_output_first(command, monkeypatch, output, cause):
    Path("file").touch()
    Path("locked").mkdir()
    # Permissions do not bind root, and only root can mount.
    monkeypatch.setattr(
        os, "access", lambda path, mode: (Path(path).name, mode) != ("locked", os.W_OK)
    )
    monkeypatch.setattr(os.path, "ismount", lambda path: path.name == "mounted")
    monkeypatch.delattr(Recipe, "checkpoints")
    status, _, _ = command(f"train starter:de --lang de -o {output}")
    assert status.startswith(f"error: {output}: {cause}")


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_leaves_nothing_behind(tmp_path, name):
    number = getattr(signal, name)
    arguments = [*COMMAND, "convert", "-", "-o", tmp_path / "new" / "trees.export"]
    listen = partial(signal.signal, number, signal.SIG_DFL)
    with subprocess.Popen(arguments, stdin=subprocess.PIPE, preexec_fn=listen) as process:
        while not any(tmp_path.glob("new/.writing-*/*")):
            assert process.poll() is None
            time.sleep(0.01)
        process.send_signal(number)
        assert process.wait(60) == 128 + number
    assert not any(tmp_path.iterdir())
