from importlib.resources import files

import pytest

from spacy_disco.treebanks import read_treebank


@pytest.fixture
def tree():
    """Die Versicherung kann man sparen ."""
    return next(read_treebank(str(files("spacy_disco") / "starter" / "de.export")))


@pytest.fixture
def parsed(tree):
    """The same sentence with `man` in the verb phrase, and one wrong tag."""
    parsed = tree.copy()
    clause, verb_phrase, _ = parsed.phrases()
    verb_phrase.children.append(clause.children.pop())
    parsed.leaves[1].label = "NE"
    return parsed.sort()
