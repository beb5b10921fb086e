"""The examples in the docstrings that the manual's reference shows."""

import doctest
import pkgutil
import re
from pathlib import Path

import pytest

from spacy_disco import Node, Tree
from spacy_disco.treebanks import read_treebank, write_treebank

REFERENCE = (Path(__file__).parents[2] / "docs" / "python.md").read_text("utf-8")
NAMES = [name for name in re.findall(r"^::: (\S+)", REFERENCE, re.M) if "errors" not in name]


@pytest.mark.parametrize("name", NAMES)
def test_examples(name, nlp, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner, public = doctest.DocTestRunner(), pkgutil.resolve_name(name)
    given = {"nlp": nlp, "read_treebank": read_treebank, "write_treebank": write_treebank}
    given |= {"Node": Node, "Tree": Tree}
    for test in doctest.DocTestFinder().find(public, extraglobs=given):
        runner.run(test)
    assert runner.tries and not runner.failures
