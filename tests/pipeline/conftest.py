import subprocess
import sys
from itertools import islice

import pytest
import spacy
from starter_samples import TREEBANKS

from spacy_disco import starter
from spacy_disco.pipeline.training.recipe import Recipe
from spacy_disco.treebanks import read_treebank


@pytest.fixture(scope="session")
def gold():
    return list(read_treebank(TREEBANKS["de"]))


@pytest.fixture(scope="session")
def held_out(gold):
    """Short sentences of the German starter that are not among the `gold` ones."""
    later = islice(read_treebank(starter.TREEBANKS["de"]), len(gold), None)
    return sorted(later, key=len)[:20]


@pytest.fixture(scope="session")
def model(gold, tmp_path_factory):
    """The folder of a pipeline that was trained on the German starter."""
    folder = tmp_path_factory.mktemp("model")
    Recipe.of("de", []).train(gold).to_disk(folder)
    return folder


@pytest.fixture(scope="session")
def nlp(model):
    return spacy.load(model)


@pytest.fixture(scope="session")
def configured(model):
    """A function from settings to the trained pipeline with those."""
    return lambda **settings: spacy.load(model, config={"components": {"disco_parser": settings}})


@pytest.fixture
def python(tmp_path):
    """A function that runs a program in a new process and returns the lines that it prints."""

    def run(program, *arguments):
        (tmp_path / "program.py").write_text(program, "utf-8")
        command = [sys.executable, "-X", "utf8", "program.py", *map(str, arguments)]
        result = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
        assert result.returncode == 0, result.stderr
        return result.stdout.splitlines()

    return run
