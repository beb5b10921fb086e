import sys

import pytest
from job_samples import run_here
from starter_samples import TREEBANKS

from spacy_disco.cli import main
from spacy_disco.cli._training import train_and_save
from spacy_disco.jobs import parsing
from spacy_disco.treebanks import read_treebank


@pytest.fixture(scope="session")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("model")
    train_and_save(read_treebank(TREEBANKS["de"]), [], "de", [], folder)
    return folder


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Run a command line in an empty folder, for its exit status or message and its output."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(parsing, "run_in_processes", run_here)  # Each would import spaCy again.

    def run(arguments):
        words = arguments.split() if isinstance(arguments, str) else arguments
        monkeypatch.setattr(sys, "argv", ["spacy-disco", *words])
        with pytest.raises(SystemExit) as exit:
            main()
        return exit.value.code, *capsys.readouterr()

    return run
